import { Command } from 'commander';
import { expect, onTestFinished, test, vi } from 'vitest';
import { addSettingFlags, readFlags } from '../../src/command/flags.js';
import { SERVER_SETTINGS } from '../../src/http/settings.js';
import { bytes } from '../support/codec.js';
import { useShells } from './support.js';

const RECORDS = Buffer.concat(Array(20_000).fill(bytes('a1616e01')));
const { run } = useShells()({
  'typed.json': '{"$map":[[1,-7]]}',
  'typed.ndjson': '1\n{"$map":[[1,-7]]}\n',
  'log.cborseq': Buffer.concat([RECORDS, Buffer.alloc(100_000, 0xff)]),
});

test.each([
  ['transcode --to hex typed.json', /^tagwire: warning: other-format: [^\n]*--from typed-json\.\n$/],
  [
    'transcode --to hex --stream typed.ndjson',
    /^tagwire: warning: other-format: [^\n]*typed-json and --seq\.\n$/,
  ],
  ['transcode --to hex --from json typed.json', /^$/],
  ['validate typed.json typed.ndjson', /^tagwire: typed.json: warning: other-format/],
])('%s says %s', (command, said) => {
  expect(run(`tagwire ${command}`)).toMatchObject({ status: 0, stderr: expect.stringMatching(said) });
});

test('--warnings reject makes a warning the error', () => {
  expect(run('tagwire transcode --to hex --warnings reject typed.json')).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringMatching(/^tagwire: warning: The input [^\n]*\n$/),
  });
});

test.each([
  ['--trailing ignore', 0, 'ignored 100000 bytes from byte 80000 on'],
  ['--trailing ignore --stream', 0, 'ignored 100000 bytes from byte 80000 on'],
  ['--stream', 1, 'malformed at byte 80000'],
])('a log that ends in erased flash keeps its records with %s', (flags, status, said) => {
  const result = run(`tagwire transcode ${flags} log.cborseq`);
  expect([result.status, result.stderr]).toEqual([status, expect.stringContaining(said)]);
  expect(result.stdout === '{"n":1}\n'.repeat(20_000)).toBe(true);
});

test.each([
  ['tagwire decode', /^error: unknown command 'decode'\nThe commands are transcode, /],
  ['tagwire cwt verify --aud me', /Did you mean --audience\?/],
  ['TAGWIRE_MAXDEPTH=2 tagwire validate typed.json', /Did you mean "TAGWIRE_MAX_DEPTH"\?/],
  ['TAGWIRE_KERNEL=false tagwire validate typed.json', /not a value of TAGWIRE_KERNEL/],
])('%s is refused', (command, said) => {
  expect(run(command)).toMatchObject({ status: 2, stderr: expect.stringMatching(said) });
});

test('the variables of Kubernetes and of scripts stop nothing', () => {
  const variables = 'TAGWIRE_SERVICE_HOST=a TAGWIRE_SERVICE_PORT=1 TAGWIRE_PORT_8080_TCP=a TAGWIRE_KEY=a';
  expect(run(`${variables} tagwire validate --from json typed.json`).status).toBe(0);
});

test("a switch's variable is read", () => {
  onTestFinished(() => void vi.unstubAllEnvs());
  const compressWith = (text) => {
    vi.stubEnv('TAGWIRE_COMPRESS', text);
    const command = new Command();
    addSettingFlags(command, SERVER_SETTINGS);
    return readFlags(command.parse([], { from: 'user' }), SERVER_SETTINGS).compress;
  };
  expect(['true', '1', 'YES'].map(compressWith)).toEqual([true, true, true]);
  expect(['false', '0', 'Off', ''].map(compressWith)).toEqual([false, false, false, false]);
  expect(() => compressWith('gzip')).toThrow('TAGWIRE_COMPRESS must be true or false, not "gzip".');
});
