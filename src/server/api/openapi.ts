import swagger from '@fastify/swagger';
import swaggerUi from '@fastify/swagger-ui';
import { packageVersion } from '../../version.js';
import type { App } from './route-group.js';
import { components } from './schemas/common-schemas.js';

/** OpenAPI has no wildcard, so the router's `*` is shown as the parameter that it is. */
const nameWildcards = (description: object): object =>
  JSON.parse(JSON.stringify(description).replaceAll('{*}', '{resource}').replaceAll('"name":"*"', '"name":"resource"'));

/** Describes the routes that are added after this, at `/openapi.json`, and lets a browser try them at `/docs`. */
export async function describeRoutes(app: App): Promise<void> {
  for (const [name, schema] of Object.entries(components)) app.addSchema({ ...schema, $id: name });
  await app.register(swagger, {
    hideUntagged: true,
    openapi: {
      openapi: '3.1.0',
      info: {
        title: 'tbitems',
        version: packageVersion(),
        description: 'Read and edit any page, block, section, row or field of a plain-text wiki.',
        license: { name: 'MIT', identifier: 'MIT' },
      },
      components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
      security: [{}, { token: [] }],
    },
    refResolver: { buildLocalReference: (schema) => String(schema.$id) },
    transformObject: (document) => nameWildcards('openapiObject' in document ? document.openapiObject : {}),
  });
  await app.register(async (docs) => {
    docs.addHook('onRoute', (route) => {
      route.config = { ...route.config, public: true };
    });
    docs.get('/openapi.json', async () => app.swagger());
    await docs.register(swaggerUi, {
      routePrefix: '/docs',
      staticCSP: true,
      validatorUrl: false,
      uiConfig: { layout: 'BaseLayout' },
      theme: { title: 'tbitems API' },
    });
  });
}
