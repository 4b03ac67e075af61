import type { Member } from '../model.js';
import type { Pair, Pairs } from './pairs.js';

/** A pair that no entry has room for, or an entry that has too few. */
export type Leftover = { readonly pair: Pair } | { readonly entry: Member };

/**
 * Shares the pairs that are not taken among entries whose keys are open, such as `* text => any`.
 * It is a bipartite matching, so the order of the pairs cannot matter.
 */
export function shareOut(pairs: Pairs, entries: readonly Member[]): Leftover | undefined {
  const { matcher } = pairs;
  const isUnbounded = entries.every(({ min, max }) => min === 0 && max === Infinity);
  const takers = new Map<Pair, Member[]>();
  matcher.spend(pairs.all.length + entries.length);
  for (const pair of pairs.all) {
    if (pair.state === 'taken') continue;
    const found = takersOf(pair, pairs, entries, isUnbounded);
    if (found.length === 0) return { pair };
    if (!isUnbounded) takers.set(pair, found);
  }
  if (isUnbounded) return undefined;

  const held = new Map(entries.map((entry) => [entry, [] as Pair[]]));
  const place = (pair: Pair, bound: 'min' | 'max', tried?: Set<Member>): boolean => {
    const candidates = takers.get(pair)!;
    matcher.spend(candidates.length);
    const roomy = candidates.find((entry) => held.get(entry)!.length < entry[bound]);
    if (roomy !== undefined) return held.get(roomy)!.push(pair) > 0;
    const seen = tried ?? new Set();
    return candidates.some((entry) => {
      if (seen.has(entry)) return false;
      const holders = held.get(entry)!;
      seen.add(entry);
      const moved = holders.findIndex((holder) => place(holder, bound, seen));
      if (moved >= 0) holders[moved] = pair;
      return moved >= 0;
    });
  };
  // Moving a pair never leaves an entry with fewer, so the lower bounds stay met.
  let wanted = entries.reduce((sum, { min }) => sum + min, 0);
  const rest: Pair[] = [];
  for (const pair of takers.keys()) {
    if (wanted > 0 && place(pair, 'min')) wanted--;
    else rest.push(pair);
  }
  const entry = entries.find((each) => held.get(each)!.length < each.min);
  if (entry !== undefined) return { entry };
  const pair = rest.find((each) => !place(each, 'max'));
  return pair && { pair };
}

function takersOf(pair: Pair, pairs: Pairs, entries: readonly Member[], needsOne: boolean): Member[] {
  const takers: Member[] = [];
  for (let index = 0; index < entries.length && index < pair.reach; index++) {
    const entry = entries[index]!;
    pairs.matcher.spend(1);
    if (!pairs.hasKey(entry, pair)) continue;
    if (pairs.hasValue(entry, pair)) {
      takers.push(entry);
      if (needsOne) break;
    } else if (entry.isCut) {
      break;
    }
  }
  return takers;
}
