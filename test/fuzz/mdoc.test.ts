import { expect, test } from 'vitest';
import { inspect, verify } from '../../src/envelope/mdoc/index.js';
import { TagwireError } from '../../src/index.js';
import { encode, issue, NOW, present, readerKey, respond, root, TRANSCRIPT } from '../mdoc/support.js';
import { mutate, seeded, useNoStackTraces } from './mutate.js';

const INPUTS = Number(process.env.FUZZ_INPUTS ?? 1000);
const SEED = Number(process.env.FUZZ_SEED ?? 8949);
useNoStackTraces();

const SEEDS = [respond(present()), present(issue(), { mac: true })].map(encode);
const OPTIONS = { anchors: [root.der], now: NOW, transcript: encode(TRANSCRIPT), readerKey };

/** The result, or undefined after a typed error. */
function attempt(run) {
  try {
    return run();
  } catch (caught) {
    if (caught instanceof TagwireError) return undefined;
    throw caught;
  }
}

// Nobody signs the frame, so a change there may pass. It must then change nothing in the verdict.
test(`mdoc takes ${INPUTS} mutated inputs with only typed errors`, { timeout: 3_600_000 }, () => {
  const { documents } = verify(SEEDS[0], OPTIONS);
  const random = seeded(SEED);
  let shown = 0;
  for (let turn = 0; turn < INPUTS; turn++) {
    const input = mutate(SEEDS, random);
    if (attempt(() => inspect(input))) shown++;
    const result = attempt(() => verify(input, OPTIONS));
    if (result) expect(result.documents, input.toString('hex')).toEqual(documents);
  }
  expect(shown).toBeGreaterThan(0);
});

test('a cut message never verifies', () => {
  for (let length = 0; length < SEEDS[0].length; length++)
    expect(attempt(() => verify(SEEDS[0].subarray(0, length), OPTIONS))).toBeUndefined();
});
