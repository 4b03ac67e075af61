import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { Source } from '../../src/core/buffers/source.js';
import { createMode } from '../../src/formats/mode.js';
import { Cbor, transcode } from '../../src/index.js';
import { SchemaDocument } from '../../src/serial/document.js';
import { cbor, json, prepare, withOptions } from '../../src/serial/index.js';
import { attempt } from '../support/codec.js';
import { describeVectors, listVectors, readVector } from '../support/vectors.js';

const toJson = (element) => transcode(element.encode(), { from: 'cbor', to: 'json' }).bytes;
const [JSON_FORMAT, CBOR_FORMAT] = [json, cbor].map((format) => withOptions(format, { unknownKeys: 'keep' }));

/** Elements keep 1.0 apart from 1, which `JSON.parse` does not. */
function readCases() {
  return listVectors('json-schema', '.json').flatMap((path) =>
    [...Cbor.decode(transcode(readVector(path), { from: 'json', to: 'cbor' }).bytes)].flatMap((group) =>
      [...group.get('tests')].map((each) => ({
        name: `${basename(path, '.json')}: ${group.get('description').value}: ${each.get('description').value}`,
        schema: toJson(group.get('schema')),
        data: each.get('data'),
        isValid: each.get('valid').value,
      })),
    ),
  );
}

const parse = (text) => JSON.parse(Buffer.from(text).toString());
const succeeds = (action) => attempt(() => [action()]) !== undefined;

const VERDICTS = {
  'a schema document': (schema) => {
    const document = new SchemaDocument(schema);
    return (data) => document.findErrors(Source.of(data.encode()), true, createMode({}), 1).length === 0;
  },
  'decoding JSON': (schema) => {
    const serializer = prepare(parse(schema), JSON_FORMAT);
    return (data) => succeeds(() => serializer.decode(toJson(data)));
  },
  'encoding CBOR': (schema) => {
    const serializer = prepare(parse(schema), CBOR_FORMAT);
    return (data) => succeeds(() => serializer.encode(parse(toJson(data))));
  },
};

/** Whether the schema refers to another document. */
function isRemote({ name, schema }) {
  const text = Buffer.from(schema).toString();
  return (
    name.startsWith('refRemote') ||
    text.includes('"$ref":"https://json-schema.org/') ||
    /"\$ref":"(tree|extendible-dynamic-ref|http:[^"]*detached-dynamicref)\.json/.test(text)
  );
}

/** The differences that docs/schemas.md lists. */
const KNOWN_DIFFERENCE =
  /^format: .*only an annotation|^content: .*invalid base64|^vocabulary: .*invalid number|^const: .*64-bit.*float is valid/;

describeVectors('the JSON Schema test suite', ['json-schema'], () => {
  test.each(Object.keys(VERDICTS))('agrees with %s', (way) => {
    const cases = readCases().filter((each) => !isRemote(each));
    const differing = cases
      .filter(({ schema, data, isValid }) => attempt(() => VERDICTS[way](schema))?.(data) !== isValid)
      .map(({ name }) => name);
    expect(differing.filter((name) => !KNOWN_DIFFERENCE.test(name))).toEqual([]);
    expect(differing.length / cases.length).toBeLessThan(0.03);
  });

  test('agrees under the default options, but for properties that an object does not mention', () => {
    const cases = readCases().filter((each) => !isRemote(each));
    const differing = cases.filter(
      ({ name, schema, data, isValid }) =>
        !KNOWN_DIFFERENCE.test(name) &&
        succeeds(() => prepare(parse(schema), json).decode(toJson(data))) !== isValid,
    );
    expect(differing.map(({ name }) => name.split(':')[0]).sort()).toEqual([
      'dynamicRef',
      'patternProperties',
    ]);
  });
});
