import fc from 'fast-check';
import { expect } from 'vitest';

const MIN_TIMES = 3;
let counts = new Map();

/** Notes that the input at hand is one of these cases. A case that is `false` is none. */
export function reach(...cases) {
  for (const name of cases) counts.set(name, (counts.get(name) ?? 0) + 1);
}

/** Checks a property on seeded inputs, and that they reached each of the cases that it is about a few times. */
export function assertProperty(cases, property, parameters = {}) {
  const { stackTraceLimit } = Error;
  const conclude = (details) => {
    Error.stackTraceLimit = stackTraceLimit;
    if (details.failed) throw new Error(fc.defaultReportMessage(details), { cause: details.errorInstance });
    expect(cases).not.toEqual([]);
    const missed = cases.filter((name) => !(counts.get(name) >= MIN_TIMES));
    expect(missed, `Cases that too few inputs reached, of ${JSON.stringify([...counts])}`).toEqual([]);
  };
  counts = new Map();
  // Many inputs are refused, and the stacks of their errors would take most of the time.
  Error.stackTraceLimit = 0;
  const details = fc.check(property, { seed: 8949, numRuns: 300, includeErrorInReport: true, ...parameters });
  return details instanceof Promise ? details.then(conclude) : conclude(details);
}

export const OUTCOMES = ['accepted', 'refused'];
export const reachOutcome = (isAccepted) => reach(isAccepted ? 'accepted' : 'refused');

export const JSON_CASES = ['object', 'array', 'long array', 'fraction', 'escape', 'non-ASCII'];

export function reachJson(value) {
  if (typeof value === 'number') reach(!Number.isInteger(value) && 'fraction');
  else if (typeof value === 'string')
    reach(/["\\\n]/.test(value) && 'escape', /[\u0080-\uffff]/.test(value) && 'non-ASCII');
  else if (value instanceof Object) {
    reach(Array.isArray(value) ? (value.length > 23 ? 'long array' : 'array') : 'object');
    Object.values(value).forEach(reachJson);
  }
}

const MAJOR_TYPES = ['unsigned', 'negative', 'bytes', 'text', 'list', 'map', 'tag', 'simple'];
export const CBOR_CASES = [...MAJOR_TYPES, 'float', 'indefinite', 'wide head'];

/** For well-formed items in hex. */
export function reachCbor(hex) {
  const bytes = Buffer.from(hex, 'hex');
  for (let at = 0; at < bytes.length;) {
    const [major, info] = [bytes[at] >> 5, bytes[at++] & 31];
    const width = info >= 24 && info < 28 ? 1 << (info - 24) : 0;
    const argument = bytes
      .subarray(at, (at += width))
      .reduce((sum, byte) => 256 * sum + byte, info < 24 ? info : 0);
    if (info === 31) reach('indefinite');
    else if (major === 7) reach(width > 1 ? 'float' : 'simple');
    else reach(MAJOR_TYPES[major], width > 0 && argument < 24 && 'wide head');
    if (major === 2 || major === 3) at += argument;
  }
}
