import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { readCommand } from '../../scripts/surface/commands.js';
import { surfaceOf } from '../../scripts/surface/index.js';
import { readRoutes } from '../../scripts/surface/routes.js';
import { findRemovals, nodeOf, record } from '../../scripts/surface/tree.js';
import { libraryOf } from '../../scripts/surface/types.js';
import { useFolders } from '../support/folders.js';

describe('the built package', () => {
  const releases = readdirSync('test/release').filter((name) => /^\d/.test(name));
  let surface;
  beforeAll(async () => {
    surface = await surfaceOf('.');
  });

  test.each(releases)('has all that %s had', (release) => {
    expect(findRemovals(readFileSync(join('test/release', release, 'surface.txt'), 'utf8'), surface)).toEqual(
      [],
    );
  });

  test('is found to lack what it does not have', () => {
    const recorded =
      'command transcode\t--to --gone\nlibrary tagwire type:ErrorCode\t="syntax" ="gone"\nservice\tGET:/ GET:/gone\n';
    expect(findRemovals(recorded, surface)).toEqual([
      'command transcode --gone',
      'library tagwire type:ErrorCode ="gone"',
      'service GET:/gone',
    ]);
  });
});

const makeFolder = useFolders();

const TYPES = `
  interface Inner { depth?: number; mode?: 'a' | 'b' }
  export type Code = 'x' | 'y';
  export type Part = { kind: 'leaf'; value: string } | { kind: 'known'; value: bigint };
  export declare class Reader { constructor(input: string); next(): Code; }
  export declare function open(input: string, options?: Inner): Promise<{ size: number }[]>;
  export {};`;

const libraryWith = (types) =>
  libraryOf(
    makeFolder({
      'package.json': JSON.stringify({
        exports: { '.': { types: './index.d.mts', default: './index.mjs' } },
      }),
      'index.d.mts': types,
      'index.mjs': 'export class Reader {}\nexport function open() {}',
    }),
    // Reading more declarations would take a second for each case.
    { types: [], lib: ['lib.es5.d.ts', 'lib.es2015.iterable.d.ts'] },
  );

const HELP = `Options:
  -o, --output <file>  Where to write.
  --to <value>         The format. One of: json,
                       cbor. (env: TO)
  --pretty             Indent.`;

const OPENAPI = JSON.stringify({
  paths: {
    '/a': {
      post: {
        parameters: [{ name: 'to', required: false, schema: { enum: ['json', 'cbor'] } }],
        requestBody: { content: { 'application/json': { schema: { properties: { keys: {} } } } } },
      },
    },
  },
});

describe.each([
  {
    name: 'the library',
    original: TYPES,
    read: libraryWith,
    changes: [
      ['export type Code', 'type Code', ['tagwire type:Code']],
      [" | 'y'", '', ['tagwire type:Code ="y"', 'tagwire type:Reader .next () ="y"']],
      ['next(): Code;', '', ['tagwire Reader new() .next', 'tagwire type:Reader .next']],
      ['; value: bigint', '', ['tagwire type:Part |"known" .value']],
      ['depth?: number;', '', ['tagwire open (1) .depth']],
      ['depth?:', 'depth:', ['tagwire open (1) .depth optional']],
      ['options?:', 'options:', ['tagwire open arguments:1']],
      ['size:', 'length:', ['tagwire open () <0> <0> .size']],
      ['Inner', 'Renamed', []],
      ['interface Inner', 'export interface Inner', []],
      ["'b' }", "'b' | 'c'; more?: true }", []],
      ["'y'", "'y' | 'z'", []],
      ['input: string', 'input: string | Uint8Array', []],
      ['Inner)', 'Inner, more?: number)', []],
    ],
  },
  {
    name: 'the command',
    original: HELP,
    read: async (help) => nodeOf(await readCommand(() => help, [])),
    changes: [
      ['--pretty', '--indent', ['--pretty']],
      ['-o, ', '', ['-o']],
      ['cbor', 'hex', ['--to =cbor']],
      [' (env: TO)', '', ['--to TO']],
      ['cbor.', 'cbor, hex.', []],
      ['Indent.', 'Indent.\n  --more  More.', []],
    ],
  },
  {
    name: 'the service',
    original: OPENAPI,
    read: (text) => nodeOf(readRoutes(JSON.parse(text))),
    changes: [
      ['"/a"', '"/b"', ['POST:/a']],
      ['"to"', '"as"', ['POST:/a ?to']],
      [',"cbor"', '', ['POST:/a ?to =cbor']],
      ['false', 'true', ['POST:/a ?to optional']],
      ['"keys"', '"key"', ['POST:/a body application/json .keys']],
      ['"cbor"', '"cbor","hex"', []],
    ],
  },
])('the guard of $name', ({ original, read, changes }) => {
  let recorded;
  beforeAll(async () => {
    recorded = record(await read(original));
  });

  test.each(changes)('when %j becomes %j, misses %j', async (from, to, removals) => {
    expect(original).toContain(from);
    expect(findRemovals(recorded, await read(original.replaceAll(from, to)))).toEqual(removals);
  });
});
