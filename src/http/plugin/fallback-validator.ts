import type { TSchema } from 'typebox';
import { json } from '../../serial/cbor/json.js';
import { withOptions } from '../../serial/options.js';
import { prepare } from '../../serial/prepare.js';
import { asBadRequest } from './route.js';

/** How Ajv refuses the keywords of later drafts and of OpenAPI. */
const BEYOND_AJV =
  /unknown keyword|unknown format|"nullable" cannot be used|no schema with key or ref "http|exclusiveM\w+ must be number/;

export function isBeyondAjv(caught: unknown): boolean {
  return caught instanceof Error && BEYOND_AJV.test(caught.message);
}

/** Validates a body by a schema that Fastify's Ajv does not know how to compile, and fills in its defaults. */
export function fallbackValidator(
  schema: TSchema,
  references: Readonly<Record<string, TSchema>>,
): (body: unknown) => { value: unknown } | { error: Error } {
  const serializer = prepare(schema, withOptions(json, { unknownKeys: 'keep', references }));
  return (body) => {
    try {
      return { value: serializer.decode(serializer.encode(body)) };
    } catch (caught) {
      return { error: asBadRequest(caught) };
    }
  };
}
