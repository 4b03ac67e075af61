import { Transform } from 'node:stream';
import { TypeBoxValidatorCompiler } from '@fastify/type-provider-typebox';
import type { FastifyInstance, FastifyRequest, RouteOptions } from 'fastify';
import { asTagwireError } from '../../core/errors.js';
import { Cbor } from '../../element/cbor.js';
import type { SerialOptions } from '../../serial/options.js';
import type { Codec } from './codec.js';
import { isCborType, prependHook } from './route.js';

const CODECS = new WeakMap<FastifyRequest, Codec>();
const JSON_CHUNKS = new WeakMap<FastifyRequest, Buffer[]>();

/** Fastify answers a body that fails its own validation with 400 too. */
function asBadRequest(caught: unknown): Error {
  const error = asTagwireError(caught);
  if (error.path) error.message = `body${error.path}: ${error.message}`;
  return Object.assign(error, { statusCode: 400 });
}

export function addCborParser(app: FastifyInstance, { limits }: SerialOptions): void {
  app.addContentTypeParser(
    /^application\/([\w.-]+\+)?cbor(;|$)/,
    { parseAs: 'buffer' },
    (request, body: Buffer, done) => {
      let value: unknown;
      try {
        const codec = CODECS.get(request);
        value =
          codec === undefined ? Cbor.decode(body, 0, body.length, limits).toValue() : codec.cbor.decode(body);
      } catch (caught) {
        done(asBadRequest(caught));
        return;
      }
      done(null, value);
    },
  );
}

export function readBodiesOf(app: FastifyInstance, route: RouteOptions, codec: Codec): void {
  prependHook(route, 'onRequest', (request, _reply, done) => {
    CODECS.set(request, codec);
    done();
  });
  if (!codec.hasOwnTypes) return;

  const compileOthers = route.validatorCompiler;
  route.validatorCompiler = (part) =>
    part.httpPart === 'body'
      ? () => true
      : (compileOthers ?? app.validatorCompiler ?? TypeBoxValidatorCompiler)(part);
  // Fastify's JSON parser rounds large integers, so the text is kept and read again.
  route.preParsing = [
    ...[route.preParsing ?? []].flat(),
    (request, _reply, payload, done) => {
      done(null, isCborType(request.headers['content-type']) ? payload : recorded(request, payload));
    },
  ];
  prependHook(route, 'preValidation', (request, _reply, done) => {
    const chunks = JSON_CHUNKS.get(request);
    try {
      if (chunks !== undefined) request.body = codec.json.decode(Buffer.concat(chunks));
      // Without a body the parser has not run.
      else if (request.body === undefined) request.body = codec.cbor.decode(new Uint8Array());
    } catch (caught) {
      done(asBadRequest(caught));
      return;
    }
    done();
  });
}

function recorded(
  request: FastifyRequest,
  payload: NodeJS.ReadableStream & { receivedEncodedLength?: number },
): Transform {
  const chunks: Buffer[] = [];
  JSON_CHUNKS.set(request, chunks);
  const copy = new Transform({
    transform(chunk: Buffer, _encoding, done) {
      chunks.push(chunk);
      done(null, chunk);
    },
  });
  Object.defineProperty(copy, 'receivedEncodedLength', { get: () => payload.receivedEncodedLength });
  payload.on('error', (error: Error) => copy.destroy(error));
  return payload.pipe(copy);
}
