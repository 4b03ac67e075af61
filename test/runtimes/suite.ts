import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { PROJECT } from '../support/installed.js';

const IMPORTS = {
  tagwire: "import * as tagwire from 'tagwire';\nimport * as serial from 'tagwire/serial';",
  'tagwire-codec': "import * as tagwire from 'tagwire-codec';\nconst serial = undefined;",
};

/** A module that prints the results of the suite for a package. */
export const scriptFor = (name) =>
  `${IMPORTS[name]}\n${readFileSync('test/runtimes/portable.js', 'utf8')}\nconsole.log(JSON.stringify(await run()));`;

let reference;

/** Compares results with what the specifications say, and the rest with those of `tagwire` on this Node. */
export function expectPortable({ halves, ...results }, name, hasHalves) {
  const options = { cwd: PROJECT, input: scriptFor('tagwire'), encoding: 'utf8' } as const;
  reference ??= JSON.parse(execFileSync(process.execPath, ['--input-type=module'], options));
  expect(results).toEqual({
    ...reference,
    halves: undefined,
    ...(name !== 'tagwire' && { typed: undefined }),
  });
  expect(results.known).toEqual([
    'a26161016162820203',
    'ü',
    [1, 'two'],
    'a1616105',
    '83f94000c100d855440000803f',
    { value: [1], end: 2 },
  ]);
  expect(results.resizable).toEqual(['é'.repeat(300), true]);
  if (hasHalves) expect(halves).toBe('d85442003e');
}
