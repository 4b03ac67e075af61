import { TagwireError } from '../../core/errors.js';
import { excerpt } from '../../core/text/escape.js';
import { withoutKeyText } from '../../keys/redact.js';
import { Assertion, type Digest, type Envelope, isEnvelope, Node, Wrapped } from './envelope.js';
import { elementOfUr } from './ur.js';

/** A part of an envelope: its digest in hex or as `ur:digest`, or the part itself. */
export type Target = string | Envelope;

export function childrenOf(envelope: Envelope): readonly Envelope[] {
  if (envelope.kind === 'node') return [envelope.subject, ...envelope.assertions];
  if (envelope.kind === 'assertion') return [envelope.predicate, envelope.object];
  return envelope.kind === 'wrapped' ? [envelope.content] : [];
}

/** The envelope with each child replaced by one of the same digest. It is itself if none changes. */
export function mapChildren(envelope: Envelope, replace: (child: Envelope) => Envelope): Envelope {
  const before = childrenOf(envelope);
  const after = before.map((child) => replace(child));
  if (after.every((child, index) => child === before[index])) return envelope;
  if (envelope.kind === 'node') return new Node(after[0]!, after.slice(1));
  return envelope.kind === 'assertion' ? new Assertion(after[0]!, after[1]!) : new Wrapped(after[0]!);
}

/** The envelope and all its parts, each before its children. */
export function* partsOf(envelope: Envelope): Generator<Envelope> {
  const pending = [envelope];
  for (let part = pending.pop(); part !== undefined; part = pending.pop()) {
    yield part;
    for (const child of childrenOf(part).toReversed()) pending.push(child);
  }
}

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
