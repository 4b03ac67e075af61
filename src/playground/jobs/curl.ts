import { decodeText } from '../encoding.js';
import type { Input } from '../input/input-view.js';

const quoted = (text: string): string => `'${text.replaceAll("'", String.raw`'\''`)}'`;

/** The arguments that send an input, by itself or beside a schema. */
export function bodyArguments({ bytes, fileName }: Input, schema?: string): string {
  if (schema === undefined)
    return fileName === undefined
      ? `--data-raw ${quoted(decodeText(bytes))}`
      : `--data-binary ${quoted(`@${fileName}`)}`;
  const data =
    fileName === undefined
      ? `--form-string ${quoted(`data=${decodeText(bytes)}`)}`
      : `-F ${quoted(`data=@"${fileName.replace(/["\\]/g, '\\$&')}"`)}`;
  return `--form-string ${quoted(`schema=${schema}`)} ${data}`;
}

export function curlCommand(
  url: URL,
  body: string,
  hasToken: boolean,
  outputFile: string | undefined,
): string {
  return [
    'curl -sS',
    ...(hasToken ? ['-H "Authorization: Bearer $TAGWIRE_TOKEN"'] : []),
    body,
    ...(outputFile === undefined ? [] : [`-o ${outputFile}`]),
    quoted(url.href),
  ].join(' ');
}
