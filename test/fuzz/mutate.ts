import { afterAll, beforeAll } from 'vitest';

/** Typed errors are the common case in a fuzz test, and their stacks would take most of the time. */
export function useNoStackTraces() {
  const { stackTraceLimit } = Error;
  beforeAll(() => void (Error.stackTraceLimit = 0));
  afterAll(() => void (Error.stackTraceLimit = stackTraceLimit));
}

/** mulberry32 */
export function seeded(seed) {
  let state = seed;
  return (below) => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) % below;
  };
}

const HEADS = Buffer.from('00181b203b405f607f809fa0bfc2d8f6f9fbff', 'hex');

/** Makes one to three changes. Pieces of other seeds stand in for a dictionary. */
export function mutate(seeds, random) {
  let input = Buffer.from(seeds[random(seeds.length)]);
  for (let changes = 1 + random(3); changes > 0; changes--) {
    const at = random(input.length + 1);
    const donor = seeds[random(seeds.length)];
    const from = random(donor.length);
    const piece = donor.subarray(from, from + 1 + random(12));
    const splice = (removed, added) =>
      Buffer.concat([input.subarray(0, at), Buffer.from(added), input.subarray(at + removed)]);
    input = [
      () => splice(1, [input[at] ^ (1 << random(8))]),
      () => splice(1, [random(256)]),
      () => splice(1, [HEADS[random(HEADS.length)]]),
      () => splice(1, piece.subarray(0, 1)),
      () => splice(1 + random(4), []),
      () => splice(0, piece),
      () => splice(piece.length, piece),
      () => splice(0, random(8) === 0 ? Buffer.alloc(piece.length * random(40), piece) : piece),
    ][random(8)]();
  }
  return input;
}
