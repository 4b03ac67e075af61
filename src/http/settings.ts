import { type Static, Type } from 'typebox';
import { optionSchemas, parseValue } from '../operations/parse-options.js';
import { SHARED_SETTINGS, whole } from '../operations/settings.js';
import { unknownChoice } from '../formats/choices.js';

const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const;

const APP_SETTINGS = Type.Object({
  ...SHARED_SETTINGS,
  token: Type.Optional(
    Type.String({
      description:
        'A bearer token that every operation needs. Others can see a flag, so prefer the variable.',
    }),
  ),
  tokenFile: Type.Optional(Type.String({ description: 'A file that holds the token.' })),
  logLevel: Type.Unsafe<(typeof LOG_LEVELS)[number]>({
    type: 'string',
    enum: LOG_LEVELS,
    default: 'info',
    description: 'The lowest level that is logged.',
  }),
  logSample: whole('Log one in this many successful requests. Errors are always logged.', 1000),
  threads: whole('The most threads that work on large inputs, in each process.', 2, 1, 256),
  maxQueue: whole('How many large inputs may wait for a thread before the answer is 503.', 32, 0, 100_000),
});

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

export function resolveSettings(given: Partial<AppSettings>): AppSettings {
  const schemas = optionSchemas(APP_SETTINGS);
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(schemas, name));
  if (unknown !== undefined) throw unknownChoice('a setting', unknown, Object.keys(schemas));
  const entries = Object.entries(schemas).map(([name, schema]) => {
    const value = given[name as keyof AppSettings] ?? schema.default;
    return [name, value === undefined ? undefined : parseValue(name, schema, String(value))];
  });
  return Object.fromEntries(entries) as AppSettings;
}
