import { TagwireError } from '../../../core/errors.js';
import { excerpt } from '../../../core/text/escape.js';
import { withoutKeyText } from '../../../keys/redact.js';
import { elementOfUr } from '../encoding/ur.js';
import { type Digest, type Envelope, isEnvelope } from './envelope.js';
import { partsOf } from './walk.js';

/** A part of an envelope: its digest in hex or as `ur:digest`, or the part itself. */
export type Target = string | Envelope;

export function digestOf(target: Target): Digest {
  if (isEnvelope(target)) return target.digest;
  if (/^[\da-f]{64}$/i.test(target)) return target.toLowerCase();
  const item = /^ur:digest\//i.test(target) ? elementOfUr(target) : undefined;
  if (item?.kind === 'bytes') return digestOf(Buffer.from(item.value).toString('hex'));
  throw withoutKeyText(
    new TagwireError('bad-request', `${excerpt(target)} is not a digest: that has 64 hex digits.`),
  );
}

/** Some digests, and which of them a walk has not met yet. */
export class Targets {
  readonly #all: ReadonlySet<Digest>;
  readonly #unmet: Set<Digest>;

  constructor(targets: Iterable<Target>) {
    this.#all = new Set(Array.from(targets, digestOf));
    this.#unmet = new Set(this.#all);
  }

  /** Whether a part is one of them. It then counts as met. */
  meet({ digest }: Envelope): boolean {
    this.#unmet.delete(digest);
    return this.#all.has(digest);
  }

  meetAllIn(envelope: Envelope): this {
    for (const part of partsOf(envelope)) this.meet(part);
    return this;
  }

  isUnmet({ digest }: Envelope): boolean {
    return this.#unmet.has(digest);
  }

  get areAllMet(): boolean {
    return this.#unmet.size === 0;
  }

  checkAllMet(): void {
    const [digest] = this.#unmet;
    if (digest !== undefined)
      throw new TagwireError('unknown-digest', `The envelope shows no part with the digest ${digest}.`);
  }
}

export function targetsOrWhole(envelope: Envelope, given: Iterable<Target> = [envelope]): Targets {
  const targets = new Targets(given);
  if (!targets.areAllMet) return targets;
  throw new TagwireError('bad-request', 'The list of targets is empty. Leave it out for the whole envelope.');
}
