import { readFileSync } from 'node:fs';
import { Validator } from '@seriousme/openapi-schema-validator';
import { expect, test } from 'vitest';
import { OPERATIONS } from '../../src/operations/table.js';
import { useService } from '../support/service.js';

const service = useService();
const stored = JSON.parse(readFileSync('openapi/openapi.json', 'utf8'));

test('the stored document is current; `npm run openapi` writes it', async () => {
  expect(stored).toEqual(await (await fetch(`${service.origin}/openapi.json`)).json());
});

test('it is valid OpenAPI', async () => {
  expect(await new Validator().validate(structuredClone(stored))).toEqual({ valid: true });
});

test.each(OPERATIONS)('it has every option, a binary body and an example for $name', ({ name, options }) => {
  const { parameters, requestBody } = stored.paths[`/${name.replace(' ', '/')}`].post;
  expect(parameters.map((parameter) => parameter.name)).toEqual(Object.keys(options.properties));
  expect(requestBody.content['application/cbor'].schema).toEqual({ type: 'string', format: 'binary' });
  expect(JSON.stringify(requestBody.content['application/json'])).toContain('example');
});

test.each(['/transcode', '/validate', '/inspect', '/envelope/unwrap', '/gordian/elide'])(
  'the examples of %s make a request that is answered',
  async (path) => {
    const { parameters, requestBody } = stored.paths[path].post;
    const query = new URLSearchParams(
      parameters.flatMap(({ name, example }) => (example === undefined ? [] : [[name, example]])),
    );
    const [type, { schema, example = schema.examples?.[0] ?? schema.example }] = Object.entries(
      requestBody.content,
    )[0];
    expect(query.has('charset')).toBe(false);
    expect(
      (await service.post(`${path}?${query}`, JSON.stringify(example), { 'content-type': type })).status,
    ).toBe(200);
  },
);
