import { expect, test } from 'vitest';
import { HURRIED_CLOCK, useShells } from './support.js';

const shellWith = useShells();

test('files and folders are converted under their own names, and each failure is named', () => {
  const { run } = shellWith({ 'a.json': '[1]', 'b.typed.json': '{', 'c.ndjson': '1\n2\n' });
  run(
    `mkdir -p in/deep; printf '\\x82\\x01\\x02' > in/deep/d.cbor; echo hi > in/README.md; ln -s .. in/deep/loop`,
  );
  const { status, stdout, stderr } = run('tagwire transcode --out-dir out a.json b.typed.json c.ndjson in');
  expect([status, stdout]).toEqual([1, '']);
  expect(stderr.split('\n')).toEqual([
    expect.stringMatching(/^tagwire: b\.typed\.json: /),
    expect.stringMatching(/skipped 1 file .*in\/README\.md/),
    'tagwire: 1 of 4 files failed: b.typed.json',
    '',
  ]);
  expect(run('find out -type f | sort').stdout).toBe('out/a.cbor\nout/c.cborseq\nout/deep/d.json\n');
  expect(run('cat out/a.cbor out/c.cborseq out/deep/d.json').stdout).toBe('\ufffd\x01\x01\x02[1,2]\n');
});

test.each([
  ['itself', 'true', '. a.json', 'the input a.json'],
  ['a later input', 'echo 2 > a.diag', '. a.diag a.json', 'a.diag: bad-request: The output a.json would'],
  ['an input behind a link', 'mkdir out; ln -s ../a.json out/a.json', 'out a.json', 'the input a.json'],
  ['an input in a linked folder', 'ln -s . out', 'out a.json', 'the input a.json'],
  [
    'the output of the same name',
    'mkdir in; mv a.json in; echo 2 > a.diag',
    '. in a.diag',
    'the output of in/a.json',
  ],
  [
    'the output behind a link',
    'mv a.json c.json; echo 2 > b.diag; ln -s ../a.json t; mkdir o; mv t o/c.json; ln -s c.json o/b.json',
    'o c.json b.diag',
    'the output of c.json',
  ],
])('an output does not overwrite %s', (_, setup, args, message) => {
  const { run } = shellWith({ 'a.json': '[1]\n' });
  const result = run(`${setup}; tagwire transcode --to json --out-dir ${args}`);
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  expect(run('cat a.json').stdout).toBe('[1]\n');
});

test('a second run replaces the outputs of the first, and does not read them', () => {
  const { run } = shellWith({ 'a.json': '1' });
  const { stderr } = run(
    'for n in 1 2; do echo $n > a.json; tagwire transcode --to hex --out-dir out .; done',
  );
  expect(stderr).toBe('tagwire: 1 file written to out\n'.repeat(2));
  expect(run('cat out/*').stdout).toBe('02\n');
});

test('validate checks many files, and writes reports only into a folder', () => {
  const { run } = shellWith({ 'good.json': '1', 'bad.json': '"a"', 'id.cddl': 'id = uint' });
  expect(run('tagwire validate good.json bad.json')).toMatchObject({
    status: 0,
    stdout: '',
    stderr: 'tagwire: 2 files valid\n',
  });
  const { status, stderr } = run('tagwire validate --schema id.cddl --out-dir reports good.json bad.json');
  expect(status).toBe(1);
  expect(stderr).toMatch(/^tagwire: bad\.json: .*\ntagwire: 1 of 2 files failed: bad\.json\n$/);
  expect(['good', 'bad'].map((name) => JSON.parse(run(`cat reports/${name}.json`).stdout).valid)).toEqual([
    true,
    false,
  ]);
});

test.each([
  ['transcode a.json b.json', '--out-dir'],
  ['transcode a.json b.json -o c.json', '--out-dir'],
  ['transcode --out-dir out', 'Standard input'],
  ['validate a.json missing.json', '1 of 2 files failed: missing.json'],
  ['validate empty', 'no file to read'],
  ['cose inspect empty', 'takes one file'],
  [`transcode '{"a":1.5}'`, `echo '{"a":1.5}' | tagwire transcode`],
  [`cose inspect ${'a1'.repeat(300)}`, "echo '...' | tagwire cose inspect"],
  ['transcode a.json -o nowhere/a.cbor', 'tagwire: nowhere/a.cbor: no such file or directory'],
  ['cose sign --key nokey.json a.json', 'tagwire: nokey.json: no such file or directory'],
])('misuse %# is explained', (args, message) => {
  const result = shellWith({ 'a.json': '1', 'b.json': '2' }).run(`mkdir empty; tagwire ${args}`);
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

test.runIf(process.platform === 'linux')('progress counts the files', () => {
  const script = 'NODE_OPTIONS="-r ./clock.cjs" bash -c "tagwire validate --from json a.json <(echo 1)"';
  expect(shellWith({ 'a.json': '1', 'clock.cjs': HURRIED_CLOCK }).onTerminal(script)).toMatch(
    /file 2 of 2, .*\[Ktagwire: 2 files valid/s,
  );
});
