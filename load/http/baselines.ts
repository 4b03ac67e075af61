import Fastify, { type FastifyInstance } from 'fastify';
import { Tag } from 'cbor-x';
import { PEER, peerCodec } from '../data/peer.js';

/** Neither baseline logs or checks anything that it does not have to. */
function bareApp(): FastifyInstance {
  const app = Fastify({ bodyLimit: 64 * 2 ** 20 });
  app.removeAllContentTypeParsers();
  app.addContentTypeParser(
    ['application/cbor', 'application/json'],
    { parseAs: 'buffer' },
    (_request, body, done) => {
      done(null, body);
    },
  );
  return app;
}

/** The ceiling: it sends the body back. */
export function echoApp(): FastifyInstance {
  const app = bareApp();
  for (const route of ['/transcode', '/validate', '/envelope/wrap']) {
    app.post(route, (request, reply) => {
      reply.type('application/octet-stream').send(request.body);
    });
  }
  return app;
}

export function cborXApp(): FastifyInstance {
  const app = bareApp();
  app.post<{ Body: Buffer }>('/transcode', ({ body, headers }, reply) => {
    if (headers['content-type'] === 'application/json')
      reply.type('application/cbor').send(PEER['json-to-cbor'](body));
    else reply.type('application/json').send(JSON.stringify(peerCodec.decode(body)));
  });
  app.post<{ Body: Buffer }>('/validate', ({ body }, reply) => {
    peerCodec.decode(body);
    reply.send({ valid: true, wellFormed: true, errors: [] });
  });
  app.post<{ Body: Buffer }>('/envelope/wrap', ({ body }, reply) => {
    reply.type('application/cbor').send(peerCodec.encode(new Tag(peerCodec.decode(body), 1000)));
  });
  return app;
}
