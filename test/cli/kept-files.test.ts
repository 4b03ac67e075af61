import { generateKeyPairSync } from 'node:crypto';
import { linkSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { exportKey } from '../../src/envelope/cose/index.js';
import { fileHoldsSecretKey } from '../../src/operations/inspect/secret-key.js';
import { bytes } from '../support/codec.js';
import { useShells } from './support.js';

const shellWith = useShells();
const { privateKey, publicKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
const JWK = JSON.stringify(privateKey.export({ format: 'jwk' }));
const FILES = {
  'k.json': JWK,
  'public.pem': publicKey.export({ format: 'pem', type: 'spki' }),
  'data.json': '{"a":1}',
  'main.cddl': ';# import part\nmain = part',
  'part.cddl': 'part = any',
};

describe('without --force', () => {
  const { run, cwd } = shellWith(FILES);
  mkdirSync(join(cwd, 'ring'));
  writeFileSync(join(cwd, 'ring/public.pem'), FILES['public.pem']);
  symlinkSync('data.json', join(cwd, 'soft'));
  linkSync(join(cwd, 'data.json'), join(cwd, 'hard'));
  writeFileSync(join(cwd, 'k.diag'), '1');

  test.each([
    ['keys convert --public-only k.json -o k.json', 'k.json'],
    ['transcode data.json -o ring/../k.json', 'k.json'],
    ['transcode k.diag --to json --out-dir .', 'k.json'],
    ['cose verify --key public.pem data.json -o public.pem', 'public.pem'],
    ['cose verify --keys ring data.json -o ring/public.pem', 'ring/public.pem'],
    ['cose verify --key k.json --payload data.json k.diag -o data.json', 'data.json'],
    ['cose sign --key k.json --detached data.json -o hard', 'hard'],
    ['validate data.json -o soft', 'data.json'],
    ['inspect -o data.json < data.json', 'data.json'],
    ['transcode --schema main.cddl data.json -o part.cddl', 'part.cddl'],
  ])('%s leaves %s as it is', (command, file) => {
    const before = readFileSync(join(cwd, file));
    const { status, stderr } = run(`tagwire ${command}`);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/would overwrite[^]*--force/)]);
    expect(readFileSync(join(cwd, file))).toEqual(before);
  });
});

test('a conversion may rewrite its input, and --force anything', () => {
  const { stdout } = shellWith(FILES).run(
    'tagwire transcode data.json --to hex -o data.json; tagwire keys convert --public-only --force k.json -o k.json; cat data.json k.json',
  );
  expect(stdout).toMatch(/^a1616101\n\{"kty":"EC"(?!.*"d")/);
});

test('a key is known in each form in which people save one', () => {
  const coseKey = Buffer.from(exportKey(privateKey, 'cose-key'));
  const pem = privateKey.export({ format: 'pem', type: 'sec1' });
  const secrets = [
    JWK,
    `\ufeff${JWK}\r\n`,
    Buffer.from(`\ufeff${JWK}`, 'utf16le'),
    Buffer.from(`\ufeff${pem}`, 'utf16le'),
    '{"keys":[{"kty":"oct","k":"AAAAAAAAAAAAAAAAAAAAAA"}]}',
    FILES['public.pem'] + pem,
    privateKey.export({ format: 'der', type: 'pkcs8', cipher: 'aes-128-cbc', passphrase: 'a' }),
    `${JSON.stringify(JSON.parse(JWK), null, 2)}\n`.repeat(2),
    `KEY=${JWK.replace('}', ',')}`,
    coseKey,
    `${coseKey.toString('hex').replace(/../g, '$& ')}\n`,
    `{1: 4, -1: h'${'00'.repeat(16)}'}`,
  ];
  const others = [
    FILES['public.pem'],
    FILES['data.json'],
    exportKey(publicKey, 'cose-key'),
    bytes('ff 0104 2050'),
    'text',
  ];
  const found = (contents) => contents.map((content) => fileHoldsSecretKey(Buffer.from(content)));
  expect([found(secrets), found(others)]).toEqual([secrets.map(() => true), others.map(() => false)]);
});

test('an output says what it holds, if its name promises something else', () => {
  const names = ['x.yaml', 'x.csv', 'x.cbor.gz', 'x.bin', 'x.json'];
  const { stderr } = shellWith(FILES).run(
    `${names.map((name) => `tagwire transcode data.json -o ${name}`).join(';')}; tagwire validate data.json -o x.diag; tagwire keys convert public.pem --format jwk -o x.pem`,
  );
  expect(stderr.match(/x\S+ holds [^;\n]*/g)).toEqual([
    'x.yaml holds cbor, not yaml',
    'x.csv holds cbor, not csv',
    'x.cbor.gz holds cbor, and is not compressed',
    'x.diag holds json, not diag',
    'x.pem holds jwk, not pem',
  ]);
});
