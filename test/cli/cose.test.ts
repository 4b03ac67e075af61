import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { sign } from '../../src/envelope/cose/index.js';
import { certified, looseKey, PAYLOAD, publicOf } from '../cose/support.js';
import { useFolders } from '../support/folders.js';
import { eventually } from '../support/eventually.js';

const MAIN = resolve('dist/cli/main.js');
const cwd = useFolders()({ 'claims.json': '{"iss":"me"}', token: 'sesame\n' });
const run = (line, input?) => spawnSync(process.execPath, [MAIN, ...line.split(' ')], { cwd, input });

test('a key is generated, signs, and its public half verifies', () => {
  expect(run('keys generate --alg EdDSA --kid main -o key.json').status).toBe(0);
  expect(statSync(join(cwd, 'key.json')).mode & 0o777).toBe(0o600);
  expect(run('keys convert --format pem --public-only key.json -o public.pem').status).toBe(0);
  const message = run('cose sign --keys key.json --to hex', 'Hello').stdout;
  expect(JSON.parse(run('cose verify --keys public.pem', message).stdout)).toMatchObject({
    payload: 'SGVsbG8',
  });
  expect(run('cose verify --keys public.pem --aad AA', message).status).toBe(1);
  writeFileSync(join(cwd, 'payload'), 'Hello');
  expect(
    run(
      'cose verify --keys public.pem --payload payload',
      run('cose sign --keys key.json --detached payload').stdout,
    ).status,
  ).toBe(0);
  expect(run('keys generate -o key.json').status).toBe(2);
  const token = run('cwt issue --keys key.json claims.json').stdout;
  expect(JSON.parse(run('cwt verify --keys public.pem --issuer me', token).stdout).claims).toEqual({
    iss: 'me',
  });
});

test('beside a keyring, a file is not taken for a request unasked', () => {
  const [trusted, forger] = [looseKey('ES256'), looseKey('ES256')];
  writeFileSync(join(cwd, 'trusted.json'), JSON.stringify(publicOf(trusted)));
  const request = JSON.stringify({
    message: Buffer.from(sign(PAYLOAD, { keys: forger })).toString('base64url'),
    keys: [publicOf(forger)],
  });
  expect(run('cose verify', request).status).toBe(0);
  const refused = run('cose verify --keys trusted.json', request);
  expect([refused.status, String(refused.stderr)]).toEqual([1, expect.stringContaining('--input request')]);
});

test.each(['1', '2'])('SIGHUP makes %s worker(s) read the keyring again', async (workers) => {
  const [first, second] = [looseKey('ES256'), looseKey('ES256')];
  const ring = join(cwd, `ring-${workers}.json`);
  writeFileSync(ring, JSON.stringify(first));
  const child = spawn(
    process.execPath,
    [MAIN, 'serve', '--port', '0', '--workers', workers, '--keys', ring, '--token-file', 'token'],
    { cwd },
  );
  let log = '';
  child.stdout.on('data', (chunk) => (log += chunk));
  const logged = (text) => eventually(() => expect(log.split(text).length - 1).toBe(Number(workers)));
  try {
    await logged('listening');
    const headers = { 'content-type': 'application/cose', authorization: 'Bearer sesame' };
    const statusFor = async (keys) =>
      (
        await fetch(`${/http:[^"]+/.exec(log)[0]}/cose/verify`, {
          method: 'POST',
          headers,
          body: sign(PAYLOAD, { keys }),
        })
      ).status;
    writeFileSync(ring, '{');
    child.kill('SIGHUP');
    await logged('the old ones stay');
    expect(await statusFor(first)).toBe(200);
    writeFileSync(ring, JSON.stringify(second));
    child.kill('SIGHUP');
    await logged('keyring read');
    expect([await statusFor(first), await statusFor(second)]).toEqual([422, 200]);
  } finally {
    child.kill();
    await once(child, 'exit');
  }
});

test('--key may be repeated, and a secret may be hex', () => {
  const ALICE = 'ur:envelope/lftpsoihfpjziniaihoytpsoihjejtjlktjktpsoiafwjlidutgmnnns';
  for (const name of ['one', 'two']) run(`keys generate --alg Ed25519 -o ${name}.json`);
  const verdictOn = (flags, required) =>
    run(
      `gordian verify --key two.json --key one.json --require ${required}`,
      run(`gordian sign ${flags}`, ALICE).stdout,
    ).status;
  for (const required of ['all', 'keys'])
    expect([
      verdictOn('--key one.json', required),
      verdictOn('--key one.json --key two.json', required),
    ]).toEqual([1, 0]);
  writeFileSync(join(cwd, 'secret'), `${'1f'.repeat(32)}\n`);
  const encrypted = run('gordian encrypt --key secret', ALICE).stdout;
  expect(run('gordian decrypt --key secret --to ur', encrypted).stdout.toString()).toBe(`${ALICE}\n`);
});

test('--payload-only gives back the bytes that were encrypted', () => {
  const payload = Buffer.from([0, 0xff, 0x0a, 0x80]);
  run('keys generate --alg A256GCM -o aes.json');
  const message = run('cose encrypt --keys aes.json', payload).stdout;
  expect(run('cose decrypt --keys aes.json --payload-only', message).stdout).toEqual(payload);
  expect(run('cose decrypt --keys aes.json --payload-only --aad AA', message)).toMatchObject({
    status: 1,
    stdout: Buffer.of(),
  });
  expect(run('cose inspect --payload-only', message).status).toBe(2);
});

test("a key takes the form that its file's name asks for", () => {
  run('keys generate -o named.pem');
  run('keys convert --public-only named.pem -o named.cbor');
  expect(readFileSync(join(cwd, 'named.pem'), 'utf8')).toMatch(/^-----BEGIN PRIVATE KEY/);
  expect(readFileSync(join(cwd, 'named.cbor'), 'hex')).toMatch(/^a401022001/);
});

test("beside --anchors or --require keys, --keys gives the request's keys", () => {
  const [first, second] = [looseKey('ES256'), looseKey('ES256')];
  writeFileSync(join(cwd, 'root.der'), certified('root', undefined, { ca: true }).der);
  writeFileSync(join(cwd, 'pair.json'), JSON.stringify({ keys: [first, second].map(publicOf) }));
  const statusOf = (flags, keys) =>
    run(`cose verify --keys pair.json ${flags}`, sign(PAYLOAD, { keys })).status;
  expect([first, looseKey('ES256')].map((keys) => statusOf('--anchors root.der', keys))).toEqual([0, 1]);
  expect([[first, second], [first]].map((keys) => statusOf('--require keys', keys))).toEqual([0, 1]);
});
