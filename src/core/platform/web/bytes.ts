// What `#platform/bytes` is outside Node. The file of the same name in ../node describes each function.

/** A call takes only so many arguments. */
const MAX_ARGUMENTS = 4096;

const encoder = new TextEncoder();
// A browser's decoder refuses memory that is shared or resizable, so each gets a copy.
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
const strictDecoder = new TextDecoder('utf-8', { fatal: true });

export function isAscii(bytes: Uint8Array): boolean {
  return bytes.every((byte) => byte < 0x80);
}

export function isUtf8(bytes: Uint8Array): boolean {
  try {
    strictDecoder.decode(bytes.slice());
    return true;
  } catch {
    return false;
  }
}

export function viewOf<Memory extends ArrayBufferLike>(
  memory: Memory,
  offset: number,
  length: number,
): Uint8Array<Memory> {
  return new Uint8Array(memory, offset, length);
}

export function nativeView(bytes: Uint8Array): Uint8Array {
  return bytes;
}

export function concatBytes(parts: readonly Uint8Array[]): Uint8Array {
  const joined = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}

export function compareBytes(first: Uint8Array, second: Uint8Array): number {
  const length = Math.min(first.length, second.length);
  for (let at = 0; at < length; at++) if (first[at] !== second[at]) return first[at]! - second[at]!;
  return first.length - second.length;
}

export function equalBytes(first: Uint8Array, second: Uint8Array): boolean {
  return first.length === second.length && compareBytes(first, second) === 0;
}

export function includesBytes(bytes: Uint8Array, part: Uint8Array): boolean {
  return latin1Text(bytes).includes(latin1Text(part));
}

export function utf8Text(bytes: Uint8Array, start?: number, end?: number): string {
  return decoder.decode(bytes.slice(start, end));
}

/** The "latin1" of TextDecoder is Windows-1252. */
export function latin1Text(bytes: Uint8Array, start?: number, end?: number): string {
  const range = bytes.subarray(start, end);
  let text = '';
  for (let at = 0; at < range.length; at += MAX_ARGUMENTS)
    text += Reflect.apply(String.fromCharCode, undefined, range.subarray(at, at + MAX_ARGUMENTS)) as string;
  return text;
}

export function hexText(bytes: Uint8Array, start?: number, end?: number): string {
  return Array.from(bytes.subarray(start, end), (byte) => byte.toString(16).padStart(2, '0')).join('');
}

export function base64Text(bytes: Uint8Array, alphabet: 'base64' | 'base64url'): string {
  const text = btoa(latin1Text(bytes));
  return alphabet === 'base64' ? text : text.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

export function utf8Bytes(text: string): Uint8Array {
  return encoder.encode(text);
}

export function latin1Bytes(text: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length);
  writeLatin1(text, bytes, 0);
  return bytes;
}

export function hexBytes(text: string): Uint8Array {
  return new Uint8Array(text.length >> 1).map((_, at) => parseInt(text.slice(2 * at, 2 * at + 2), 16));
}

export function base64Bytes(text: string): Uint8Array<ArrayBuffer> {
  try {
    return latin1Bytes(atob(text.replaceAll('-', '+').replaceAll('_', '/')));
  } catch {
    return new Uint8Array();
  }
}

export function utf8Length(text: string): number {
  return /[^\0-\x7f]/.test(text) ? utf8Bytes(text).length : text.length;
}

export function writeUtf8(text: string, length: number, target: Uint8Array, offset: number): void {
  encoder.encodeInto(text, target.subarray(offset, offset + length));
}

export function writeLatin1(text: string, target: Uint8Array, offset: number): void {
  for (let at = 0; at < text.length; at++) target[offset + at] = text.charCodeAt(at);
}
