import { type Static, Type } from 'typebox';
import { detailsOf, TagwireError } from '../core/errors.js';
import { checkOptions } from '../core/options/check.js';
import { optionSchemas, parseValue } from '../operations/options/parse.js';
import { SHARED_SETTINGS, size, whole } from '../operations/options/settings.js';
import { MAX_SCHEMA_BYTES } from '../operations/schemas/text.js';

const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const;

const seconds = (description: string, initial: number, minimum = 1): Type.TUnsafe<number> =>
  whole(description, initial, minimum, 86_400);

const APP_SETTINGS = Type.Object({
  ...SHARED_SETTINGS,
  anchors: Type.Optional(
    Type.String({
      description: 'The certificates to trust: a file of PEM or DER, or a folder of such files.',
    }),
  ),
  crls: Type.Optional(
    Type.String({ description: 'Revocation lists: a file of PEM or DER, or a folder of such files.' }),
  ),
  requestTrust: Type.Boolean({
    description: 'Let a request that verifies or decrypts bring its own keys and anchors.',
    default: true,
  }),
  token: Type.Optional(
    Type.String({
      description:
        'A bearer token that every operation needs. Others can see a flag, so prefer the variable.',
    }),
  ),
  tokenFile: Type.Optional(Type.String({ description: 'A file with a token on each line.' })),
  logLevel: Type.Unsafe<(typeof LOG_LEVELS)[number]>({
    type: 'string',
    enum: LOG_LEVELS,
    default: 'info',
    description: 'The lowest level that is logged.',
  }),
  logSample: whole('Log one in this many successful requests. Errors are always logged.', 1000),
  maxMemory: Type.Optional(
    size(
      "The resident memory of the whole service, or 0 for no bound. Default: the container's limit.",
      undefined,
      0,
      2 ** 50,
    ),
  ),
  threads: whole('How many large inputs each worker handles at once, in processes of their own.', 2, 1, 256),
  maxQueue: whole('How many large inputs may wait for their turn before the status is 503.', 32, 0, 100_000),
  maxInFlightBytes: size(
    'The bytes of bodies and responses that a process may hold before the status is 503.',
    512 * 2 ** 20,
    1,
    2 ** 40,
  ),
  maxHeaderBytes: size("The size of a request's URL and headers.", 16_384, 1024, 2 ** 20),
  maxParts: whole(
    'How many parts a multipart body may have. With 1, a request cannot bring a schema.',
    64,
    1,
    1024,
  ),
  maxSchemaBytes: size(
    "The size of a request's own schema, with all its files and modules.",
    MAX_SCHEMA_BYTES,
    1,
    16 * MAX_SCHEMA_BYTES,
  ),
  workSeconds: seconds(
    'The CPU time that a request, or a batch of a stream, may take; or 0 for no limit.',
    60,
    0,
  ),
  headersSeconds: seconds("How long a request's headers may take to arrive.", 30),
  transferSeconds: seconds(
    'How long a whole request may take to arrive, and its response to leave. Not for streams.',
    300,
  ),
  idleSeconds: seconds('How long a request or a stream may move no byte.', 120),
  keepAliveSeconds: seconds(
    'How long an unused connection stays open. Make it longer than the idle time of a load balancer.',
    72,
  ),
  shutdownDelaySeconds: seconds('How long it goes on serving after SIGTERM, while /readyz fails.', 0, 0),
  shutdownSeconds: seconds('How long requests under way may take after that.', 20, 0),
  tlsCert: Type.Optional(
    Type.String({ description: 'A PEM file with the certificate chain, to serve HTTPS.' }),
  ),
  tlsKey: Type.Optional(Type.String({ description: "A PEM file with the certificate's private key." })),
  compress: Type.Boolean({
    description: 'Compress responses with gzip, for clients that accept it.',
    default: false,
  }),
  corsOrigins: Type.Optional(
    Type.String({ description: 'The origins whose pages may call, with commas between, or "*".' }),
  ),
});

/** The settings of `tagwire serve` in camel case, without `host`, `port` and `workers`. */
export type AppSettings = Static<typeof APP_SETTINGS>;

export const SERVER_SETTINGS = Type.Object({
  host: Type.String({ description: 'The address to listen on.', default: '127.0.0.1', pattern: '^\\S+$' }),
  port: whole('The port to listen on; 0 picks a free one.', 8080, 0, 65_535),
  workers: Type.String({
    description: 'How many processes serve: a number up to 999, or "auto" for one per available CPU.',
    default: '1',
    pattern: '^(auto|[1-9]\\d{0,2})$',
  }),
  ...APP_SETTINGS.properties,
});

export type ServerSettings = Static<typeof SERVER_SETTINGS>;

/** A setting may be spelled as its flag is, such as `64MiB`. */
export function resolveSettings(given: Partial<AppSettings>): AppSettings {
  const schemas = optionSchemas(APP_SETTINGS);
  const settings: Record<string, unknown> = {};
  for (const [name, schema] of Object.entries(schemas)) settings[name] = schema.default;
  for (const [name, value] of Object.entries<unknown>(given)) {
    const isSpelled = typeof value === 'string' && Object.hasOwn(schemas, name);
    settings[name] = isSpelled ? parseValue(name, schemas[name]!, value) : (value ?? settings[name]);
  }
  checkOptions(schemas, settings);
  return settings as AppSettings;
}

/** Reads what a setting points to. A failure names the setting. */
export function fromSetting<Value>(name: string, read: () => Value): Value {
  try {
    return read();
  } catch (caught) {
    const message = `${name}: ${(caught as Error).message}`;
    throw caught instanceof TagwireError
      ? new TagwireError(caught.code, message, detailsOf(caught))
      : new TagwireError('bad-request', message);
  }
}
