// What `#platform/bytes` is in Node: its native routines. The file of the same name in ../web has the same exports.
import { Buffer, isAscii, isUtf8 } from 'node:buffer';

export { isAscii, isUtf8 };

/** A view that the functions here take without wrapping it. */
export function viewOf<Memory extends ArrayBufferLike>(
  memory: Memory,
  offset: number,
  length: number,
): Uint8Array<Memory> {
  return Buffer.from(memory, offset, length) as Uint8Array<Memory>;
}

/** The same memory as such a view. */
export function nativeView(bytes: Uint8Array): Uint8Array {
  return bufferOf(bytes);
}

/** For code that runs only in Node. */
export function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function concatBytes(parts: readonly Uint8Array[]): Uint8Array {
  return Buffer.concat(parts);
}

/** Negative, zero or positive, in the order of a dictionary. */
export function compareBytes(first: Uint8Array, second: Uint8Array): number {
  return Buffer.compare(first, second);
}

export function equalBytes(first: Uint8Array, second: Uint8Array): boolean {
  return first.length === second.length && compareBytes(first, second) === 0;
}

export function includesBytes(bytes: Uint8Array, part: Uint8Array): boolean {
  return bufferOf(bytes).includes(bufferOf(part));
}

/** It keeps a byte-order mark, and puts U+FFFD for what is not UTF-8. */
export function utf8Text(bytes: Uint8Array, start?: number, end?: number): string {
  return bufferOf(bytes).toString('utf8', start, end);
}

/** A character for each byte. */
export function latin1Text(bytes: Uint8Array, start?: number, end?: number): string {
  return bufferOf(bytes).toString('latin1', start, end);
}

export function hexText(bytes: Uint8Array, start?: number, end?: number): string {
  return bufferOf(bytes).toString('hex', start, end);
}

export function base64Text(bytes: Uint8Array, alphabet: 'base64' | 'base64url'): string {
  return bufferOf(bytes).toString(alphabet);
}

export function utf8Bytes(text: string): Uint8Array {
  return Buffer.from(text);
}

export function latin1Bytes(text: string): Uint8Array {
  return Buffer.from(text, 'latin1');
}

/** Text that is not hex gives some bytes, and no error. A round trip shows whether it was. */
export function hexBytes(text: string): Uint8Array {
  return Buffer.from(text, 'hex');
}

/** The same for base64 in either alphabet. */
export function base64Bytes(text: string): Uint8Array<ArrayBuffer> {
  return Buffer.from(text, 'base64');
}

export function utf8Length(text: string): number {
  return Buffer.byteLength(text);
}

/** Writes text whose UTF-8 has `length` bytes. */
export function writeUtf8(text: string, length: number, target: Uint8Array, offset: number): void {
  bufferOf(target).write(text, offset, length, length === text.length ? 'latin1' : 'utf8');
}

export function writeLatin1(text: string, target: Uint8Array, offset: number): void {
  bufferOf(target).write(text, offset, text.length, 'latin1');
}
