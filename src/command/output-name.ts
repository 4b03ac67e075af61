import { extname } from 'node:path';
import type { Format } from '../formats/format.js';
import { formatOfFileName } from '../formats/table.js';
import { say } from './messages.js';

const COMPRESSED = /^\.(gz|br|zst|xz|bz2|lz4|zip|tgz)$/;
/** Files that Tagwire never writes. Any other unknown name, such as `.bin` or `.token`, promises no format. */
const FOREIGN = /^\.(ya?ml|[ct]sv|xml|toml|ini|msgpack|mpk|bson|avro|parquet|pb|xlsx|html|md|cddl|p12|pfx)$/;
const OF_KEYS = /^\.(pem|der|jwks?|crt)$/;
const KEY_EXTENSIONS: Readonly<Record<string, RegExp>> = {
  jwk: /json|jwk$/,
  jwks: /json|jwks/,
  pem: /pem|crt/,
  der: /der|crt|hex|b64|base64/,
};

/** Says so if the name of an output promises something else than it holds. `keyForm` is set if that is a key. */
export function sayWhatWasWritten(path: string | undefined, format: Format, keyForm?: string): void {
  if (path === undefined) return;
  const extension = extname(path).toLowerCase();
  const named = formatOfFileName(path);
  const written = `${path} holds ${keyForm ?? format.name}`;
  const ofKey = KEY_EXTENSIONS[keyForm ?? ''];
  const fits = ofKey?.test(extension) ?? (named !== undefined && kindOf(named) === kindOf(format));
  if (COMPRESSED.test(extension))
    say(`${written}, and is not compressed; to compress it, pipe the output on`);
  else if (FOREIGN.test(extension))
    say(`${written}, not ${extension.slice(1)}; Tagwire does not write that format`);
  else if (!fits && (named !== undefined || OF_KEYS.test(extension)))
    say(`${written}, not ${extension.slice(1)}`);
}

/** Typed JSON is JSON too, and a sequence is CBOR. */
function kindOf({ name }: Format): string {
  return /cbor|ndjson|json|base64/.exec(name)?.[0] ?? name;
}
