import type { FastifyReply, FastifyRequest, RouteOptions } from 'fastify';
import Negotiator from 'negotiator';
import { Transcoder } from '../../formats/transcoder.js';
import type { SerialOptions } from '../../serial/options.js';
import { type Codec, codecOf, jsonSchemaOf } from './codec.js';
import { ANSWER_CODECS } from './compilers.js';
import { CBOR_TYPE, isCborType, prependHook } from './route.js';

const JSON_TYPE = 'application/json';
const WITHOUT_SCHEMA = new Transcoder({ from: 'json', to: 'cbor' });

/** With no preference, the answer has the format of the request. */
function wantsCbor({ headers }: FastifyRequest): boolean {
  const offers = isCborType(headers['content-type']) ? [CBOR_TYPE, JSON_TYPE] : [JSON_TYPE, CBOR_TYPE];
  return new Negotiator({ headers }).mediaType(offers) === CBOR_TYPE;
}

function isJson(reply: FastifyReply): boolean {
  return String(reply.getHeader('content-type')).split(';', 1)[0] === JSON_TYPE;
}

export function writeAnswersOf(route: RouteOptions, options: SerialOptions): void {
  /** By "200", "2xx" or "default". */
  const codecs = new Map<string, Codec>();
  for (const [status, given] of Object.entries<unknown>({ ...(route.schema?.response as object) })) {
    const schema = jsonSchemaOf(given);
    if (schema === undefined) continue;
    const codec = codecOf(schema, options);
    codecs.set(status.toLowerCase(), codec);
    if (codec.hasOwnTypes) ANSWER_CODECS.set(schema, codec);
  }
  const codecFor = (status: string): Codec | undefined =>
    codecs.get(status) ?? codecs.get(`${status[0]!}xx`) ?? codecs.get('default');

  if ([...codecs.values()].some(({ hasOwnTypes }) => hasOwnTypes)) {
    route.preSerialization = [
      ...[route.preSerialization ?? []].flat(),
      (request, reply, payload, done) => {
        const codec = codecFor(String(reply.statusCode));
        // Straight to CBOR, which holds values that JSON does not.
        if (codec?.hasOwnTypes === true && isJson(reply) && wantsCbor(request))
          reply.type(CBOR_TYPE).serializer((value) => Buffer.from(codec.cbor.encode(value)) as never);
        done(null, payload);
      },
    ];
  }
  // Starting from Fastify's JSON keeps its filtering, `toJSON` and error bodies.
  prependHook(route, 'onSend', (request, reply, payload, done) => {
    const vary = reply.getHeader('vary');
    if (!/(^|[ ,])accept(,|$)/i.test(String(vary)))
      reply.header('vary', [vary ?? [], 'Accept'].flat().join(', '));
    if (typeof payload !== 'string' || !isJson(reply) || !wantsCbor(request)) {
      done(null, payload);
      return;
    }
    const codec = codecFor(String(reply.statusCode));
    const bytes =
      codec === undefined
        ? WITHOUT_SCHEMA.convert(Buffer.from(payload))
        : codec.cbor.encode(codec.json.decode(payload));
    reply.type(CBOR_TYPE);
    done(null, Buffer.from(bytes.buffer));
  });
}
