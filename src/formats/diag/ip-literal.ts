import { isIP } from 'node:net';
import { badSyntax } from '../../core/errors.js';
import { Tag } from '../../core/tags/registry.js';
import { CborWriter } from '../../core/wire/writer.js';
import type { Literal } from './literals.js';

const TAGS = { 4: Tag.Ipv4, 6: Tag.Ipv6 };

/** An address as bytes, or a prefix as its length and its bytes without trailing zeros (RFC 9164). */
export function ipLiteral(text: string, isTagged: boolean): Literal {
  const [, address = '', prefix] = /^([\da-f:.]+)(?:\/(0|[1-9]\d{0,2}))?$/i.exec(text) ?? [];
  const version = isIP(address);
  if (version !== 4 && version !== 6) throw badSyntax('This is not an IP address or prefix.');
  const bytes = version === 4 ? ipv4Bytes(address) : ipv6Bytes(address);
  const tag = isTagged ? TAGS[version] : undefined;
  if (prefix === undefined) return { type: 'bytes', value: bytes, tag };

  const hostBits = 8 * bytes.length - Number(prefix);
  if (hostBits < 0 || BigInt.asUintN(hostBits, BigInt(`0x${bytes.toString('hex')}`)) !== 0n) {
    throw badSyntax('The prefix is longer than the address, or the address has bits set beyond it.');
  }
  const significant = bytes.subarray(0, bytes.findLastIndex((byte) => byte !== 0) + 1);
  return {
    type: 'item',
    value: new CborWriter().beginArray(2).integer(Number(prefix)).bytes(significant).end().finish(),
    tag,
  };
}

function ipv4Bytes(address: string): Buffer {
  return Buffer.from(address.split('.').map(Number));
}

function ipv6Bytes(address: string): Buffer {
  const bytesOf = (group: string): Buffer =>
    group.includes('.') ? ipv4Bytes(group) : Buffer.from(group.padStart(4, '0'), 'hex');
  const [head, tail = Buffer.alloc(0)] = address
    .split('::')
    .map((half) => Buffer.concat(half.split(':').filter(Boolean).map(bytesOf)));
  return Buffer.concat([head!, Buffer.alloc(16 - head!.length - tail.length), tail]);
}
