import type { Output } from '../core/buffers/output.js';
import { DEFAULT_LIMITS, type Limits, MAX_BYTES } from '../core/limits.js';
import { Initial, Kind } from '../core/wire/constants.js';
import { writeFloat } from '../core/wire/float.js';
import { writeHead, writeString } from '../core/wire/head.js';
import { writeInteger } from '../core/wire/integer.js';
import type { CborElement } from './kinds.js';

/** An element is in memory already, so its depth needs no guard. */
export const UNLIMITED: Limits = {
  ...DEFAULT_LIMITS,
  maxDepth: MAX_BYTES,
  maxOutputBytes: MAX_BYTES,
  maxItems: MAX_BYTES,
};

export function writeElement(root: CborElement, output: Output): Output {
  const pending = [root];
  for (let element = pending.pop(); element !== undefined; element = pending.pop()) {
    for (const tag of element.tags) writeHead(output, Kind.Tag, tag);
    switch (element.kind) {
      case 'integer':
        writeInteger(output, element.value);
        break;
      case 'float':
        writeFloat(output, element.exact);
        break;
      case 'text':
        writeString(output, Kind.Text, Buffer.from(element.value));
        break;
      case 'bytes':
        writeHead(output, Kind.Bytes, element.length);
        output.ascii(element.latin1);
        break;
      case 'boolean':
        output.byte(element.value ? Initial.True : Initial.False);
        break;
      case 'null':
      case 'undefined':
        output.byte(element.kind === 'null' ? Initial.Null : Initial.Undefined);
        break;
      case 'simple':
        writeHead(output, Kind.Simple, element.value);
        break;
      case 'array':
        writeHead(output, Kind.Array, element.length);
        for (const item of element.items.toReversed()) pending.push(item);
        break;
      case 'map':
        writeHead(output, Kind.Map, element.size);
        for (const [key, value] of element.entries.toReversed()) pending.push(value, key);
    }
  }
  return output;
}
