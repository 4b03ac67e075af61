import { crc32, deflateRawSync, inflateRawSync, type Zlib } from 'node:zlib';
import type { Limits } from '../../../core/limits.js';
import { Tag } from '../../../core/tags/registry.js';
import { requireUnlimitedTime } from '../../../core/work-limits.js';
import { Cbor } from '../../../element/cbor.js';
import { attempt } from '../../../keys/errors.js';
import { encode } from '../encoding/encode.js';
import { taggedDigest } from '../encoding/packed-fields.js';
import { checkNotHidden, type Envelope, isHidden, Packed } from '../model/envelope.js';
import { type Target, targetsOrWhole } from '../model/targets.js';
import { mapChildren } from '../model/walk.js';
import { damaged, Unpacker } from './unpack.js';

// BCR-2023-001 and BCR-2023-005.

/** Compresses the whole envelope, or these parts of it. */
export function compress(envelope: Envelope, targets?: Iterable<Target>): Envelope {
  const chosen = targetsOrWhole(envelope, targets);
  chosen.meetAllIn(envelope).checkAllMet();
  const visit = (part: Envelope): Envelope =>
    chosen.meet(part) ? compressPart(part) : mapChildren(part, visit);
  return visit(envelope);
}

function compressPart(part: Envelope): Envelope {
  if (part.kind === 'compressed') return part;
  checkNotHidden(part);
  const bytes = encode(part);
  const deflated = deflateRawSync(bytes);
  const digest = taggedDigest(part.digest);
  const fields = Cbor.array([
    crc32(bytes),
    bytes.length,
    deflated.length < bytes.length ? deflated : bytes,
    digest,
  ]);
  return new Packed('compressed', part.digest, fields.withTags(Tag.Compressed));
}

/** Decompresses every compressed part, also within others. */
export function decompress(envelope: Envelope, limits?: Partial<Limits>): Envelope {
  const unpacker = new Unpacker(limits);
  const visit = (part: Envelope): Envelope =>
    unpacker.deeper(() =>
      part.kind === 'compressed' ? visit(decompressPart(part, unpacker)) : mapChildren(part, visit),
    );
  return visit(envelope);
}

/** `mapChildren`, which also goes through a compressed part, and compresses again what has changed in it. */
export function mapWithin(
  part: Envelope,
  replace: (inner: Envelope) => Envelope,
  unpacker: Unpacker,
): Envelope {
  return unpacker.deeper(() => {
    if (part.kind !== 'compressed') return mapChildren(part, replace);
    const content = decompressPart(part, unpacker);
    const changed = replace(content);
    if (changed === content) return part;
    return isHidden(changed) ? changed : compressPart(changed);
  });
}

function decompressPart(part: Packed<'compressed'>, unpacker: Unpacker): Envelope {
  const [checksum, size, data] = part.fields.items.map((item) => item.toValue()) as [
    number,
    number,
    Uint8Array,
  ];
  unpacker.reserve(size);
  const bytes = data.length === size ? data : inflate(part, data, size);
  if (bytes?.length !== size) throw damaged(part, 'is not DEFLATE of the size that it declares');
  if (crc32(bytes) !== checksum) throw damaged(part, 'has a wrong checksum');
  return unpacker.read(part, bytes);
}

function inflate(part: Packed<'compressed'>, data: Uint8Array, size: number): Uint8Array | undefined {
  requireUnlimitedTime();
  // Node's types lack the result that `info` asks for.
  const result = attempt(() => inflateRawSync(data, { maxOutputLength: size, info: true })) as
    { buffer: Buffer; engine: Zlib } | undefined;
  if (result !== undefined && result.engine.bytesWritten < data.length)
    throw damaged(part, 'has data after the end of its DEFLATE stream');
  return result?.buffer;
}
