import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join, parse } from 'node:path';
import { asTagwireError } from '../../core/errors.js';
import { Cbor } from '../../element/cbor.js';
import { badKey } from '../errors.js';
import { readKeys } from '../formats/import.js';
import { type Key, keyOf, withoutAuthorities } from '../key.js';
import type { OwnTrust } from '../x509/own-trust.js';
import { KEY_FILE } from './file-names.js';

/** The operator's keys, anchors and CRLs. Everything that uses them holds this one object, so a reload reaches all. */
export interface Keyring {
  keys: readonly Key[];
  trust?: OwnTrust | undefined;
}

/** The keys of a file, or of the key files in a folder. There, a lone key without a kid is named by its file. */
export function readKeyring(path: string): Key[] {
  if (!statSync(path).isDirectory()) return readKeyFile(path, false);
  const keys = readdirSync(path)
    .filter((name) => KEY_FILE.test(name))
    .sort()
    .flatMap((name) => readKeyFile(join(path, name), true));
  if (keys.length === 0) throw badKey(`${path}: The folder holds no key file.`);
  return keys;
}

function readKeyFile(path: string, isNamedByFile: boolean): Key[] {
  try {
    const keys = readKeys(Cbor.bytes(readFileSync(path)), 'unsupported', true);
    const own = withoutAuthorities(keys);
    const lone = isNamedByFile && own.length === 1 ? own[0] : undefined;
    return keys.map((key) =>
      key === lone && key.kid === undefined
        ? keyOf(key.material, { ...key, kid: Buffer.from(parse(path).name) })
        : key,
    );
  } catch (caught) {
    throw badKey(`${path}: ${asTagwireError(caught).message}`);
  }
}
