import { TagwireError } from '../../../core/errors.js';
import { Elided, type Envelope } from '../model/envelope.js';
import { digestOf, type Target, Targets } from '../model/targets.js';
import { childrenOf, mapChildren } from '../model/walk.js';

function targetsOf(given: Iterable<Target>): Targets {
  const targets = new Targets(given);
  if (targets.areAllMet) throw new TagwireError('bad-request', 'A proof needs at least one target.');
  return targets;
}

/** The least that shows these parts to be in the envelope: the structure above them, and digests. */
export function prove(envelope: Envelope, given: Iterable<Target>): Envelope {
  const targets = targetsOf(given);
  const above = new Set<Envelope>();
  const leadsToTarget = (part: Envelope): boolean => {
    if (childrenOf(part).filter(leadsToTarget).length > 0) above.add(part);
    return targets.meet(part) || above.has(part);
  };
  leadsToTarget(envelope);
  targets.checkAllMet();
  const visit = (part: Envelope): Envelope =>
    above.has(part) ? mapChildren(part, visit) : new Elided(part.digest);
  return visit(envelope);
}

/** Whether a proof shows these parts to be in the envelope whose digest is `root`. */
export function confirm(proof: Envelope, root: Target, targets: Iterable<Target>): boolean {
  return targetsOf(targets).meetAllIn(proof).areAllMet && proof.digest === digestOf(root);
}
