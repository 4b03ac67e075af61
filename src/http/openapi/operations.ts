import { Type } from 'typebox';
import { withOutput } from '../../core/buffers/output.js';
import { Source } from '../../core/buffers/source.js';
import { DEFAULT_LIMITS } from '../../core/limits.js';
import type { Format } from '../../formats/format.js';
import { ALL_FORMATS, FORMATS } from '../../formats/table.js';
import type { Operation } from '../../operations/operation.js';
import { parseOptions } from '../../operations/options/parse.js';
import { EXAMPLE_KID } from '../../operations/requests/examples.js';
import { handlerFor } from '../../operations/table.js';
import { partsOf } from '../request/form.js';
import { MULTIPART, RAW_TYPES } from '../request/negotiation.js';
import { type Components, pascalCase, type Reference } from './components.js';
import { groupOf } from './parameters.js';
import { problemResponses } from './problems.js';
import { BINARY } from './schema-names.js';
import { describeSchema, referToSchema } from './schemas.js';
import { utf8Text } from '#platform/bytes';

type Content = Record<string, { schema: object; example?: unknown }>;

const HEADERS = {
  'Tagwire-From': 'The format that was read.',
  'Tagwire-Loss': 'What JSON could not hold, if anything: bytes, tags, keys, values.',
  'Tagwire-Warning':
    'What Tagwire chose for you or left out, if anything: other-format, ignored-bytes, other-alternative, encoding, rounded.',
  'Tagwire-Tags': 'The tags that came off, outermost first.',
};

const PUBLIC_KEY_WARNING =
  '**The key in the example is published for anyone to use.** Never use it for real data.';

/** What the document says of an operation's route. */
export function describeOperation(
  operation: Operation,
  parameters: object[],
  components: Components,
): object {
  const { name, summary, description } = operation;
  return {
    operationId: name.replace(/ (.)/g, (_, letter: string) => letter.toUpperCase()),
    summary,
    description,
    tags: [groupOf(name)],
    parameters,
    requestBody: requestBodyOf(operation, components),
    responses: { 200: responseOf(operation, components), ...problemResponses(components) },
  };
}

function requestBodyOf(operation: Operation, components: Components): object {
  const { name, requestObject, example } = operation;
  // The API page offers the first type, and only JSON has an example.
  const content = contentOf([FORMATS.json, ...ALL_FORMATS], components);
  content['application/json'] = {
    schema: requestObject
      ? referToSchema(`${pascalCase(name)}Request`, requestObject.schema, components)
      : {},
    example: example.input,
  };
  if (requestObject)
    for (const type of RAW_TYPES) content[type] = { schema: describeSchema(BINARY, components) };
  content[MULTIPART] = { schema: formOf(operation, components) };
  const hasExampleKey = JSON.stringify(example.input).includes(EXAMPLE_KID);
  return { ...(hasExampleKey && { description: PUBLIC_KEY_WARNING }), required: true, content };
}

function formOf(operation: Operation, components: Components): Reference {
  const parts = partsOf(operation);
  const members = parts.map((part) => {
    const files = part === 'module' ? Type.Array(BINARY) : Type.Union([BINARY, Type.Array(BINARY)]);
    return [part, part === 'data' ? BINARY : Type.Optional(files)] as const;
  });
  const name = parts.includes('schema') ? 'FormWithSchema' : 'Form';
  return referToSchema(name, Type.Object(Object.fromEntries(members)), components);
}

function responseOf(operation: Operation, components: Components): object {
  const { name, report, requestObject, targets } = operation;
  const content = contentOf(
    targets.map((target) => FORMATS[target]),
    components,
  );
  if (report !== undefined) {
    content['application/json'] = { schema: referToSchema(`${pascalCase(name)}Report`, report, components) };
    return {
      description: 'The report.',
      headers: headersOf(['Tagwire-From', 'Tagwire-Warning'], components),
      content,
    };
  }
  const headers = headersOf(
    [
      'Tagwire-From',
      'Tagwire-Loss',
      'Tagwire-Warning',
      ...(name === 'envelope unwrap' ? (['Tagwire-Tags'] as const) : []),
    ],
    components,
  );
  const response = {
    description: 'The output, in the format that `to` or `Accept` chooses.',
    headers,
    content,
  };
  if (requestObject !== undefined) return components.refer('responses', 'Output', () => response);
  content['text/plain']!.example = exampleOutput(operation);
  return response;
}

function headersOf(names: readonly (keyof typeof HEADERS)[], components: Components): object {
  const describe = (name: keyof typeof HEADERS): Reference =>
    components.refer('headers', name, () => ({ description: HEADERS[name], schema: { type: 'string' } }));
  return Object.fromEntries(names.map((name) => [name, describe(name)]));
}

function contentOf(formats: readonly Format[], components: Components): Content {
  const entries = formats.map(({ isText, mediaTypes: [type] }) => {
    const text = type.endsWith('json') && !type.endsWith('ndjson') ? Type.Unknown() : Type.String();
    return [type, { schema: describeSchema(isText ? text : BINARY, components) }] as const;
  });
  return Object.fromEntries(entries);
}

function exampleOutput({ name, options, example }: Operation): string {
  const given = parseOptions(options, Object.entries(example.options));
  const handler = handlerFor({ operation: name, options: given, limits: DEFAULT_LIMITS, from: 'json' });
  return withOutput(DEFAULT_LIMITS, (output) => {
    handler.run(Source.of(Buffer.from(JSON.stringify(example.input))), output);
    return utf8Text(output.written());
  });
}
