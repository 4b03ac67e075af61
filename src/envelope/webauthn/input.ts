import { withOutput } from '../../core/buffers/output.js';
import { Source } from '../../core/buffers/source.js';
import { undefinedOnError } from '../../core/errors.js';
import type { Limits } from '../../core/limits.js';
import { isBuiltIn, isBytes } from '../../core/realms.js';
import { Cbor } from '../../element/cbor.js';
import { Detector } from '../../formats/detect.js';
import { createMode } from '../../formats/mode.js';
import { readCbor } from '../../formats/read.js';
import { utf8Bytes } from '#platform/bytes';

/** Bytes; hex, base64, base64url or JSON, as text or as the bytes of a file; or a credential's `toJSON()`. */
export type WebAuthnInput = Uint8Array | ArrayBuffer | string | object;

/** The bytes that an input is or spells. A credential becomes CBOR. */
export function bytesOfInput(input: WebAuthnInput, limits: Limits): Uint8Array {
  if (typeof input === 'string') return spelledBytes(utf8Bytes(input), limits);
  if (isBuiltIn(input, 'ArrayBuffer')) return bytesOfInput(new Uint8Array(input), limits);
  if (isBytes(input)) return undefinedOnError(() => spelledBytes(input, limits)) ?? input;
  const item = Cbor.from(input);
  return item.kind === 'text' || item.kind === 'bytes' ? bytesOfInput(item.value, limits) : item.encode();
}

function spelledBytes(bytes: Uint8Array, limits: Limits): Uint8Array {
  const [input, mode] = [Source.of(bytes), createMode({ limits })];
  const [format] = new Detector(input, mode, undefined).likelyFormats();
  if (!format.isText) return bytes;
  return withOutput(
    limits,
    (scratch) => new Uint8Array(readCbor(input, format, mode, undefined, scratch).buffer()),
  );
}
