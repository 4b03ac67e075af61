import { readFileSync, statSync } from 'node:fs';
import type { Command } from 'commander';
import { Source } from '../core/buffers/source.js';
import { undefinedOnError } from '../core/errors.js';
import { Cbor } from '../element/cbor.js';
import type { CborElement } from '../element/kinds.js';
import { asUtf8 } from '../formats/text/charset.js';
import type { KeyInput } from '../keys/formats/import.js';
import { type Keyring, readKeyring } from '../keys/keyring/keyring.js';
import type { RequestShape } from '../operations/operation.js';
import type { KeyFlags } from './key-flags.js';
import { say } from './messages.js';
import { utf8Text } from '#platform/bytes';

/** A UR, or 32 bytes in hex or base64. */
const KEY_TEXT = /^\s*(ur:\S+|[\w+/=-]{43,64})\s*$/i;

/** The keys of a run: a keyring to choose from, or the request's own, which are all used. */
export interface GivenKeys {
  readonly keyring?: Keyring;
  readonly members?: Readonly<Record<string, KeyInput>>;
}

export function readGivenKeys(command: Command, request: RequestShape): GivenKeys {
  const flags = command.opts<KeyFlags>();
  // A keyring from the environment was not named for this request.
  const isFromEnvironment = command.getOptionValueSource('keys') === 'env';
  if (isFromEnvironment && flags.key === undefined) return asKeyring(flags.keys!);
  const paths = pathsToUse(isFromEnvironment ? { ...flags, keys: [] } : flags);
  const { properties } = request.schema;
  if (!('keys' in properties)) return asKeyring(paths);
  return 'key' in properties ? forGordian(paths, flags) : forCose(paths, flags, 'anchors' in properties);
}

/** As with any setting, the last `--keys` counts. To drop a required signer would weaken the check, though. */
function pathsToUse({ key, keys = [], require }: KeyFlags): readonly string[] {
  if (require === 'keys') return [...(key ?? []), ...keys];
  for (const path of key === undefined ? keys.slice(0, -1) : keys)
    say(`--keys ${path} is not used; to use several paths, give --key for each`);
  return key ?? keys.slice(-1);
}

function asKeyring(paths: readonly string[]): GivenKeys {
  return { keyring: { keys: paths.flatMap(readKeyring) } };
}

function forCose(paths: readonly string[], { anchors, require }: KeyFlags, verifies: boolean): GivenKeys {
  // A keyring has no part beside anchors or in `require=keys`, and there no key of a file may be passed over.
  if (verifies && (anchors !== undefined || require === 'keys'))
    return { members: { keys: paths.flatMap((path) => keysAt(path, (file) => file)) } };
  return paths.length === 1 ? asKeyring(paths) : { members: { keys: paths.flatMap(readKeyring) } };
}

/** A keyring cannot hold Gordian's own forms of keys, so a file with one becomes the request's key. */
function forGordian(paths: readonly string[], { key, kid }: KeyFlags): GivenKeys {
  const isAlone = paths.length === 1;
  if (kid !== undefined || (isAlone && statSync(paths[0]!).isDirectory())) return asKeyring(paths);
  const keyring = isAlone && key === undefined ? undefinedOnError(() => asKeyring(paths)) : undefined;
  return keyring ?? { members: { key: paths.flatMap((path) => keysAt(path, gordianKey)) } };
}

function keysAt(path: string, fromFile: (file: Buffer) => KeyInput): KeyInput[] {
  return statSync(path).isDirectory() ? readKeyring(path) : [fromFile(readFileSync(path))];
}

function gordianKey(file: Buffer): CborElement {
  const content = undefinedOnError(() => utf8Text(asUtf8(Source.of(file), undefined).buffer()));
  const text = KEY_TEXT.exec(content ?? '')?.[1];
  return text === undefined ? Cbor.bytes(file) : Cbor.text(text);
}
