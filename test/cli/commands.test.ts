import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { bytes } from '../support/codec.js';

const COMMAND = resolve('dist/cli/main.js');
const cwd = mkdtempSync(join(tmpdir(), 'tagwire-'));
afterAll(() => rmSync(cwd, { recursive: true }));

function run(args, input: string | Buffer = '', env = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [COMMAND, ...args.split(' ')], {
    input,
    cwd,
    env: { ...process.env, ...env },
    maxBuffer: 1e8,
  });
  return { status, text: String(stdout), hex: stdout.toString('hex'), stderr: String(stderr) };
}

test.each([
  ['transcode', bytes('a1616101'), { status: 0, text: '{"a":1}\n', stderr: '' }],
  ['transcode', '{"a":1}', { status: 0, hex: 'a1616101' }],
  [
    'transcode --bytes hex --pretty=true',
    bytes('8141ff'),
    { text: '[\n  "ff"\n]\n', stderr: 'tagwire: loss: bytes\n' },
  ],
  ['transcode --stream --from ndjson --to json', '1\n2\n', { status: 0, text: '[1,2]\n' }],
  [
    'validate',
    bytes('c101'),
    { status: 0, text: '{"valid":true,"wellFormed":true,"errors":[],"from":"cbor"}\n' },
  ],
  ['validate', bytes('c1a0'), { status: 1, text: expect.stringContaining('"valid":false') }],
  ['envelope wrap --tags 200,201 --to hex', '"Alice"', { text: 'd8c8d8c965416c696365\n' }],
  ['inspect', bytes('8201'), { status: 0, text: expect.stringContaining('"diagnostic":"[1"') }],
  ['envelope wrap --tags 1 --no-check', bytes('a0'), { hex: 'c1a0' }],
  ['envelope unwrap', bytes('d8c8d8c901'), { hex: '01', stderr: 'tagwire: tags: 200,201\n' }],
  [
    'transcode --from cbor',
    bytes('a10102a10304'),
    { status: 1, text: '', stderr: expect.stringMatching(/trailing-bytes at byte 3.*\n.*--seq/) },
  ],
  [
    'transcode --from json',
    '{"\\u001b[2J":1e999}',
    { status: 1, stderr: expect.stringContaining('path /\\u001b[2J') },
  ],
  ['transcode --max-body-bytes 2', '[1]', { status: 1, stderr: expect.stringContaining('too-large') }],
  [
    'transcode --from json --stream --max-body-bytes 100',
    JSON.stringify(Array(100_000).fill(1)),
    { status: 1, stderr: expect.stringMatching(/ --each streams .* --at \/items\. /) },
  ],
  ['transcode --to jsn', '1', { status: 2, stderr: expect.stringContaining('"json"') }],
  ['envelope wrap --tags 200 --tags 201', '[]', { status: 2, stderr: expect.stringContaining('twice') }],
  ['transcode --prety', '1', { status: 2, stderr: expect.stringContaining('--pretty') }],
  ['transcode missing.cbor', '', { status: 2, stderr: expect.stringContaining('missing.cbor') }],
  ['envelope wrap --help', '', { status: 0, text: expect.stringContaining('--tags') }],
])('tagwire %s (%#)', (args, input, expected) => {
  expect(run(args, input)).toMatchObject(expected);
});

test('settings come from the environment, and a bad one is named', () => {
  expect(run('transcode', '[[1]]', { TAGWIRE_MAX_DEPTH: '1' }).stderr).toContain('too-deep');
  expect(run('serve', '', { TAGWIRE_PORT: 'http' })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('TAGWIRE_PORT'),
  });
});

test('a file is read by its extension, and written whole or not at all', () => {
  writeFileSync(join(cwd, 'in.json'), '10');
  expect(run('transcode in.json -o out.cbor').status).toBe(0);
  expect(run('transcode --stream --from ndjson -o out.cbor', `${'1\n'.repeat(100_000)}x`).status).toBe(1);
  expect(readFileSync(join(cwd, 'out.cbor'))).toEqual(bytes('0a'));
  expect(readdirSync(cwd).sort()).toEqual(['in.json', 'out.cbor']);
});

test('a sequence that passes the body limit is streamed unasked', () => {
  expect(run('transcode --from cbor-seq --max-body-bytes 100', Buffer.alloc(200_000, 1)).text).toBe(
    '1\n'.repeat(200_000),
  );
});

// util-linux's `script` gives the command a terminal.
test.runIf(process.platform === 'linux')('a terminal gets no binary and no control characters', () => {
  const onTerminal = (args) =>
    spawnSync(
      'script',
      ['-qec', `printf '["\\\\u009b"]' | "${process.execPath}" "${COMMAND}" ${args}`, '/dev/null'],
      { encoding: 'utf8', env: { TERM: 'xterm-256color', PATH: process.env.PATH } },
    );
  expect(onTerminal('transcode')).toMatchObject({ status: 2, stdout: expect.stringContaining('binary') });
  expect(onTerminal('inspect').stdout).toContain('\u001b[32m"\\u009b"\u001b[39m');
  expect(onTerminal('transcode --from json --to json')).toMatchObject({
    status: 0,
    stdout: '[\u001b[32m"\\u009b"\u001b[39m]\r\n',
  });
  expect(onTerminal('transcode --to json').stdout).toBe(
    'tagwire: read as json\r\n[\u001b[32m"\\u009b"\u001b[39m]\r\n',
  );
});

test.runIf(process.platform === 'linux')('-o /dev/stdout adds to a file that is being appended to', () => {
  const script = `echo first > log; echo '[1]' | "${process.execPath}" "${COMMAND}" transcode --to hex -o /dev/stdout >> log; cat log`;
  expect(spawnSync('sh', ['-c', script], { cwd, encoding: 'utf8' }).stdout).toBe('first\n8101\n');
});

test.each([
  ['transcode -o named.diag', bytes('a1044101'), "{4: h'01'}\n"],
  ['transcode -o named.json', '[1.0]', '[1.0]\n'],
  ['transcode --to hex -o named.json', '[1]', '8101\n'],
  ['transcode --from ndjson -o named.cbor', '1\n2\n', '\x01\x02'],
  ['validate -o named.hex', '[1]', '{"valid":true,"wellFormed":true,"errors":[],"from":"json"}\n'],
])('%s goes by the name of the file, where it can', (args, input, expected) => {
  expect(run(args, input).status).toBe(0);
  expect(readFileSync(join(cwd, args.split(' ').at(-1)), 'utf8')).toBe(expected);
});

test('-o writes through a link whose file does not exist yet', () => {
  symlinkSync('behind', join(cwd, 'link'));
  run('transcode --to hex -o link', '[1]');
  expect(readFileSync(join(cwd, 'behind'), 'utf8')).toBe('8101\n');
});

test('diagnostic notation and base64 are detected, and what may be mistyped JSON gets a hint', () => {
  expect(run('transcode --to hex', '{1: 2}')).toMatchObject({ text: 'a10102\n', stderr: '' });
  expect(run('transcode', "['a']").stderr).toContain('--from diag');
  for (const text of ['oQEC\n', Buffer.from('\ufeffoQEC\r\n', 'utf16le')])
    expect(JSON.parse(run('inspect', text).text).diagnostic).toBe('{1: 2}');
});
