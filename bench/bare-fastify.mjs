// The ceiling for a get: Fastify sending a constant.
import Fastify from 'fastify';

const body = JSON.stringify({ text: 'x'.repeat(440) });
await Fastify()
  .get('/items/*', (_request, reply) => void reply.type('application/json; charset=utf-8').send(body))
  .listen({ host: '127.0.0.1', port: Number(process.argv[2]) });
