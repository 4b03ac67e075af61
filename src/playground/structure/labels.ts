import type { InspectedItem } from '../api.js';
import { type Bytes, decodeText, hexOf } from '../encoding.js';
import { counted } from '../page/dom.js';

const PREVIEW_BYTES = 48;
const SIMPLE_NAMES = ['false', 'true', 'null', 'undefined'];

interface Head {
  readonly initial: number;
  /** Undefined for an indefinite length. */
  readonly argument: bigint | undefined;
  readonly start: number;
  readonly end: number;
}

export function headAt(bytes: Bytes, start: number): Head {
  const initial = bytes[start] ?? 0;
  const info = initial & 31;
  const end = start + 1 + (info >= 24 && info < 28 ? 1 << (info - 24) : 0);
  const long = bytes.subarray(start + 1, end).reduce((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
  return { initial, start, end, argument: info === 31 ? undefined : info < 24 ? BigInt(info) : long };
}

export const withoutBidiControls = (text: string): string => text.replace(/\p{Bidi_Control}/gu, '\ufffd');

export function readableLabelOf({ readable, text, encloses }: InspectedItem, label: string): string {
  // What a tag embeds opens in the tree.
  if (encloses !== undefined) return label;
  const shown = text === undefined ? readable : JSON.stringify(text);
  return shown === undefined ? label : `${label} = ${withoutBidiControls(shown)}`;
}

export function labelOf({ type, tag, name }: InspectedItem, head: Head, bytes: Bytes): string {
  const { argument } = head;
  if (argument === undefined) return `${type}, of indefinite length`;
  const count = Number(argument);
  const shown = bytes.subarray(
    head.end,
    head.end + Math.min(count, type === 'text' ? PREVIEW_BYTES : PREVIEW_BYTES / 3),
  );
  const rest = shown.length < count ? `… (${counted(count, 'byte')})` : '';
  if (type === 'integer') return String(head.initial < 0x20 ? argument : -1n - argument);
  if (type === 'text') return withoutBidiControls(JSON.stringify(decodeText(shown))) + rest;
  if (type === 'bytes') return `h'${Array.from(shown, hexOf).join('')}'${rest}`;
  if (type === 'array' || type === 'map')
    return `${type}, ${counted(count, type === 'map' ? 'pair' : 'item')}`;
  if (type === 'tag') return `tag ${String(tag)}${name === undefined ? '' : ` (${name})`}`;
  if (type === 'simple') return SIMPLE_NAMES[count - 20] ?? `simple(${count})`;
  const value = floatOf(head, new DataView(bytes.buffer, bytes.byteOffset));
  return (Object.is(value, -0) ? '-0' : String(value)).replace(/^-?\d+$/, '$&.0');
}

function floatOf({ start, end, argument }: Head, view: DataView): number {
  if (end - start === 9) return view.getFloat64(start + 1);
  if (end - start === 5) return view.getFloat32(start + 1);
  const bits = Number(argument);
  const [sign, exponent, fraction] = [bits >> 15 === 1 ? -1 : 1, (bits >> 10) & 31, bits & 1023];
  if (exponent === 31) return fraction === 0 ? sign * Infinity : NaN;
  return sign * (exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25));
}
