import { TagwireError } from '../../core/errors.js';
import type { Limits } from '../../core/limits.js';
import { compressPart, decompressPart } from './compress.js';
import { type Digest, Elided, type Envelope } from './envelope.js';
import { Unpacker } from './unpack.js';
import { mapChildren, partsOf, type Target, Targets } from './walk.js';

/** Elides these parts wherever they occur, also within compressed ones. */
export function elide(envelope: Envelope, targets: Iterable<Target>, limits?: Partial<Limits>): Envelope {
  return elideWhere(envelope, new Targets(targets), true, new Unpacker(limits));
}

/** Elides all but these parts. One shows only if all that encloses it is listed too, and its children only if they are. */
export function reveal(envelope: Envelope, targets: Iterable<Target>, limits?: Partial<Limits>): Envelope {
  return elideWhere(envelope, new Targets(targets), false, new Unpacker(limits));
}

function elideWhere(
  envelope: Envelope,
  targets: Targets,
  hidesTargets: boolean,
  unpacker: Unpacker,
): Envelope {
  const visit = (part: Envelope): Envelope => {
    // What is hidden is walked too, to learn whether each target is there.
    const kept = unpacker.deeper(() =>
      part.kind === 'compressed' ? visitCompressed(part) : mapChildren(part, visit),
    );
    return targets.meet(part) === hidesTargets && part.kind !== 'elided' ? new Elided(part.digest) : kept;
  };
  const visitCompressed = (part: Envelope & { kind: 'compressed' }): Envelope => {
    const content = decompressPart(part, unpacker);
    const changed = visit(content);
    if (changed === content) return part;
    return changed.kind === 'elided' ? changed : compressPart(changed);
  };
  const result = visit(envelope);
  targets.checkAllMet();
  return result;
}

/** Puts back what was elided. A source is such a part, or an envelope that holds some. */
export function restore(envelope: Envelope, sources: Iterable<Envelope>): Envelope {
  const given = [...sources];
  const available = new Map<Digest, Envelope>();
  for (const source of given) {
    for (const part of partsOf(source))
      if (part.kind !== 'elided' && !available.has(part.digest)) available.set(part.digest, part);
  }
  const restored = new Map<Digest, Envelope>();
  const walk = new Unpacker();
  const visit = (part: Envelope): Envelope => {
    const replacement = part.kind === 'elided' ? available.get(part.digest) : undefined;
    if (replacement === undefined) return walk.deeper(() => mapChildren(part, visit));
    if (!restored.has(part.digest)) restored.set(part.digest, visit(replacement));
    return restored.get(part.digest)!;
  };
  const result = visit(envelope);
  const idle = given.find((source) => ![...partsOf(source)].some(({ digest }) => restored.has(digest)));
  if (idle !== undefined)
    throw new TagwireError(
      'unknown-digest',
      `Nothing that the envelope elides is in the part ${idle.digest}.`,
    );
  return result;
}
