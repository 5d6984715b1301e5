import swagger from '@fastify/swagger';
import swaggerUi from '@fastify/swagger-ui';
import type { FastifySchema, RouteOptions } from 'fastify';
import { packageVersion } from '../../version.js';
import type { App } from './route-group.js';
import { components } from './schemas/common-schemas.js';
import { idempotencyKey, ifNoneMatch } from './schemas/header-schemas.js';
import { itemComponents } from './schemas/item-schemas.js';
import { tableComponents } from './schemas/table-schemas.js';
import Type from './schemas/typebox.js';

/** OpenAPI has no wildcard, so the router's `*` is shown as the parameter that it is. */
function nameWildcards<T extends { paths?: object }>(description: T): T {
  const paths = Object.entries(description.paths ?? {}).map(([path, operations]) => {
    // A file is named by its page's name. Every other wildcard is a resource string.
    const name = path.startsWith('/files/') ? 'page' : 'resource';
    const named = JSON.stringify(operations).replaceAll('"name":"*"', `"name":"${name}"`);
    return [path.replace('{*}', `{${name}}`), JSON.parse(named)];
  });
  return { ...description, paths: Object.fromEntries(paths) };
}

/** A route that can answer 304 takes If-None-Match. Adding it here spares every read a check of its headers. */
function withCacheHeader(schema: FastifySchema): FastifySchema {
  if (!Object.hasOwn(schema?.response ?? {}, 304)) return schema;
  const listed = (schema.headers as Type.TObject | undefined)?.properties;
  return { ...schema, headers: Type.Object({ ...listed, ...ifNoneMatch }) };
}

/** Every route that can change pages takes Idempotency-Key. Pruning changes none. */
function withKeyHeader(schema: FastifySchema, { method, url }: RouteOptions): FastifySchema {
  if (!schema || url === '/history' || [method].flat().every((name) => name === 'GET' || name === 'HEAD'))
    return schema;
  const listed = (schema.headers as Type.TObject | undefined)?.properties;
  return { ...schema, headers: Type.Object({ ...listed, ...idempotencyKey }) };
}

type Paths = Record<string, Record<string, { operationId?: string }>>;

/** The methods of one route share its schema, but no two operations may share a name: `run` becomes `runByPost`. */
function nameEachMethod<T extends { paths?: object }>(description: T): T {
  for (const operations of Object.values((description.paths ?? {}) as Paths)) {
    const names = Object.values(operations).map(({ operationId }) => operationId);
    for (const [method, operation] of Object.entries(operations)) {
      const name = operation.operationId;
      if (!name || names.indexOf(name) === names.lastIndexOf(name)) continue;
      operations[method] = {
        ...operation,
        operationId: `${name}By${method.charAt(0).toUpperCase()}${method.slice(1)}`,
      };
    }
  }
  return description;
}

/**
 * Describes the routes that are added after this, at `/openapi.json`, and lets a browser try them at `/docs`. A route
 * is listed if its schema has `tags`. That schema also needs an `operationId`, which names the method of a generated
 * client.
 */
export async function describeRoutes(app: App): Promise<void> {
  for (const [name, schema] of Object.entries({ ...components, ...itemComponents, ...tableComponents }))
    app.addSchema({ ...schema, $id: name });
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
    transform: ({ schema, url, route }) => ({ schema: withKeyHeader(withCacheHeader(schema), route), url }),
    transformObject: (document) =>
      nameWildcards(nameEachMethod('openapiObject' in document ? document.openapiObject : {})),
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
