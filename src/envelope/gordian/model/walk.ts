import { Assertion, type Envelope, Node, Wrapped } from './envelope.js';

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
