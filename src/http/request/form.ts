import { pipeline } from 'node:stream/promises';
import { Busboy, type BusboyInstance } from '@fastify/busboy';
import type { SchemaFile } from '../../cddl/syntax/file.js';
import type { Output } from '../../core/buffers/output.js';
import { TagwireError } from '../../core/errors.js';
import { unknownChoice } from '../../core/options/choices.js';
import { excerpt } from '../../core/text/escape.js';
import { formatOfFileName } from '../../formats/table.js';
import type { Operation, OperationRequest } from '../../operations/operation.js';
import { moduleNameOf, type SchemaText, schemaTooLarge } from '../../operations/schemas/text.js';
import type { AppSettings } from '../settings.js';
import { declaredFormat, isRequestType, RAW_TYPES } from './negotiation.js';

/** Clients give this type to every file that they do not know, so on a part it says nothing. */
const OCTET_STREAM = 'application/octet-stream';

interface Part {
  readonly mediaType: string;
  readonly fileName: string | undefined;
}

export interface Form {
  /** What the type or the name of the part `data` says of its format. It throws for a media type that is not known. */
  declaredFormat(): Pick<OperationRequest, 'from' | 'isFromFileName'>;
  readonly isTyped: boolean;
  /** Whether its type says that it is a message or a key, and not a request object. */
  readonly isRaw: boolean;
  readonly schema: SchemaText | undefined;
  readonly modules: ReadonlyMap<string, SchemaFile>;
}

export function partsOf({ options }: Operation): string[] {
  return 'schema' in options.properties ? ['data', 'schema', 'module'] : ['data'];
}

function formatOfPart({ mediaType, fileName }: Part): ReturnType<Form['declaredFormat']> {
  const declared = mediaType === OCTET_STREAM ? undefined : declaredFormat(mediaType);
  return { from: declared ?? formatOfFileName(fileName ?? '')?.name, isFromFileName: declared === undefined };
}

/** Gathers the part named `data` in `into`, and those named `schema` and `module` if `names` allows them. */
export async function readForm(
  chunks: AsyncIterable<Buffer>,
  contentType: string,
  names: readonly string[],
  into: Output,
  { maxParts, maxSchemaBytes }: AppSettings,
): Promise<Form> {
  const parts: (Part & { readonly name: string; readonly content: Buffer[] })[] = [];
  const named = (wanted: string): typeof parts => parts.filter(({ name }) => name === wanted);
  let schemaSize = 0;
  await eachPart(chunks, contentType, (name, part) => {
    if (!names.includes(name)) throw unknownChoice('a part', name, names);
    if (name === 'data' && named(name).length > 0)
      throw new TagwireError('bad-request', 'The part "data" is given twice.');
    if (parts.length === maxParts)
      throw new TagwireError('too-large', `The parts pass the limit of ${maxParts}.`);
    const content: Buffer[] = [];
    parts.push({ ...part, name, content });
    return (chunk) => {
      if (name === 'data') into.append(chunk);
      else if ((schemaSize += chunk.length) > maxSchemaBytes) throw schemaTooLarge(maxSchemaBytes);
      else content.push(chunk);
    };
  });
  const filesNamed = (name: string): SchemaFile[] =>
    named(name).map(({ content, fileName }) => ({ bytes: Buffer.concat(content), fileName }));
  const [data] = named('data');
  const [schema, ...moreFiles] = filesNamed('schema');
  if (data === undefined)
    throw new TagwireError('bad-request', 'The multipart body has no part named "data".');
  return {
    declaredFormat: () => formatOfPart(data),
    isTyped: isRequestType(data.mediaType),
    isRaw: data.mediaType !== OCTET_STREAM && RAW_TYPES.includes(data.mediaType),
    schema: schema && { ...schema, moreFiles },
    modules: byModuleName(filesNamed('module')),
  };
}

function byModuleName(files: readonly SchemaFile[]): Map<string, SchemaFile> {
  const modules = new Map<string, SchemaFile>();
  for (const file of files) {
    const name = moduleNameOf(file.fileName ?? '');
    if (name === '')
      throw new TagwireError('bad-request', 'A part "module" needs a file name, such as cose.cddl.');
    if (modules.has(name))
      throw new TagwireError('bad-request', `The module ${excerpt(name)} is given twice.`);
    modules.set(name, file);
  }
  return modules;
}

/** `open` gives the function that takes a part's content. Either may throw to stop. */
async function eachPart(
  chunks: AsyncIterable<Buffer>,
  contentType: string,
  open: (name: string, part: Part) => (chunk: Buffer) => void,
): Promise<void> {
  const stop = new AbortController();
  const guarded = (step: () => void): void => {
    try {
      if (!stop.signal.aborted) step();
    } catch (caught) {
      stop.abort(caught);
    }
  };
  try {
    // As a field, a part would be decoded as text.
    const parser: BusboyInstance = new Busboy({
      headers: { 'content-type': contentType },
      isPartAFile: () => true,
    });
    parser.on(
      'file',
      (name: string | undefined, content, fileName: string | undefined, _encoding, mediaType) => {
        content.on('error', (error) => {
          stop.abort(error);
        });
        guarded(() => {
          const take = open(name ?? '', { mediaType, fileName });
          content.on('data', (chunk: Buffer) => {
            guarded(() => {
              take(chunk);
            });
          });
        });
      },
    );
    await pipeline(chunks, parser, { signal: stop.signal }).catch((error: unknown) => {
      stop.abort(error);
    });
    stop.signal.throwIfAborted();
  } catch (caught) {
    if (caught instanceof TagwireError) throw caught;
    throw new TagwireError(
      'bad-request',
      'The multipart body cannot be read: a boundary is missing or wrong.',
    );
  }
}
