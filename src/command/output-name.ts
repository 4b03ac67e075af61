import { extname } from 'node:path';
import type { Format } from '../formats/format.js';
import { formatOfFileName } from '../formats/table.js';
import { say } from './messages.js';

const COMPRESSED = /^\.(gz|br|zst|xz|bz2|lz4|zip|tgz)$/;
/** Files that Tagwire never writes. Any other unknown name, such as `.bin` or `.token`, promises no format. */
const FOREIGN = /^\.(ya?ml|[ct]sv|xml|toml|ini|msgpack|mpk|bson|avro|parquet|pb|xlsx|html|md|cddl|p12|pfx)$/;
const OF_KEYS = /^\.(pem|der|jwks?|crt)$/;

/** Says so if the name of an output promises something else than it holds. */
export function sayWhatWasWritten(
  path: string | undefined,
  content: Format | { readonly keyForm: string },
): void {
  if (path === undefined) return;
  const extension = extname(path).toLowerCase();
  const isKey = 'keyForm' in content;
  const written = `${path} holds ${isKey ? content.keyForm : content.name}`;
  if (COMPRESSED.test(extension))
    say(`${written}, and is not compressed; to compress it, pipe the output on`);
  else if (
    FOREIGN.test(extension) ||
    (!isKey && (OF_KEYS.test(extension) || isOtherKind(formatOfFileName(path), content)))
  )
    say(`${written}, not ${extension.slice(1)}; --${isKey ? 'format' : 'to'} chooses the format`);
}

/** Typed JSON is JSON too, and a sequence is CBOR. */
function isOtherKind(named: Format | undefined, written: Format): boolean {
  const kindOf = ({ name }: Format): string => /cbor|json|base64/.exec(name)?.[0] ?? name;
  return named !== undefined && kindOf(named) !== kindOf(written);
}
