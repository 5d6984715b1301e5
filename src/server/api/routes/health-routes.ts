import type { RouteGroup } from '../route-group.js';
import { JsonReply } from '../schemas/common-schemas.js';
import { takesKeys } from '../schemas/header-schemas.js';
import Type from '../schemas/typebox.js';

const schema = {
  tags: ['Service'],
  operationId: 'getHealth',
  summary: 'Tell whether the server is ready',
  security: [],
  response: { 200: JsonReply('Ready.', Type.Object({ status: Type.Literal('ok') }), takesKeys) },
};

export const healthRoutes: RouteGroup = (app) => {
  app.get('/health', { schema, config: { public: true } }, async () => ({ status: 'ok' }));
};
