import { TagwireError } from '../../../core/errors.js';
import type { Limits } from '../../../core/limits.js';
import { type Digest, Elided, type Envelope } from '../model/envelope.js';
import { type Target, Targets } from '../model/targets.js';
import { mapWithin } from './compress.js';
import { Unpacker } from './unpack.js';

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
    const kept = mapWithin(part, visit, unpacker);
    return targets.meet(part) === hidesTargets && part.kind !== 'elided' ? new Elided(part.digest) : kept;
  };
  const result = visit(envelope);
  targets.checkAllMet();
  return result;
}

/** Puts back what was elided. A source is such a part, or an envelope that holds some. The first that is not encrypted counts. */
export function restore(envelope: Envelope, sources: Iterable<Envelope>, limits?: Partial<Limits>): Envelope {
  const [ofSources, unpacker] = [new Unpacker(limits), new Unpacker(limits)];
  const available = new Map<Digest, Envelope>();
  const offers = Array.from(sources, (source) => {
    const digests: Digest[] = [];
    const offer = (part: Envelope): Envelope => {
      const isWanted = (available.get(part.digest)?.kind ?? 'encrypted') === 'encrypted';
      if (part.kind !== 'elided' && isWanted) available.set(part.digest, part);
      digests.push(part.digest);
      return mapWithin(part, offer, ofSources);
    };
    offer(source);
    return { source, digests };
  });
  const restored = new Map<Digest, Envelope>();
  const visit = (part: Envelope): Envelope => {
    const replacement = part.kind === 'elided' ? available.get(part.digest) : undefined;
    if (replacement === undefined) return mapWithin(part, visit, unpacker);
    if (!restored.has(part.digest)) restored.set(part.digest, visit(replacement));
    return restored.get(part.digest)!;
  };
  const result = visit(envelope);
  const idle = offers.find(({ digests }) => !digests.some((digest) => restored.has(digest)));
  if (idle !== undefined)
    throw new TagwireError(
      'unknown-digest',
      `Nothing that the envelope elides is in the part ${idle.source.digest}.`,
    );
  return result;
}
