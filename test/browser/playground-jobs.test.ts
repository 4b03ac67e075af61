import { execFile } from 'node:child_process';
import { createCipheriv, createPublicKey, generateKeyPairSync, X509Certificate } from 'node:crypto';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { encode, issue, NOW, present, respond, root, TRANSCRIPT } from '../mdoc/support.js';
import { lacksBrowser } from './launch.js';
import { usePages } from './pages.js';
import { JSON_TYPE, useService } from '../support/service.js';

// RFC 8392, A.4 and A.2.2.
const CLAIMS =
  'a70175636f61703a2f2f61732e6578616d706c652e636f6d02656572696b77037818636f61703a2f2f6c696768742e6578616d706c652e636f6d041a5612aeb0051a5610d9f0061a5610d9f007420b71';
const TOKEN = `d18443a10104a05850${CLAIMS}48093101ef6d789200`;
const SECRET = '403697de87af64611c1d32a05dab0fe1fcb715a86ab435f1ec99192d79569388';
const SECRET_JWK = JSON.stringify({ kty: 'oct', k: Buffer.from(SECRET, 'hex').toString('base64url') });
const ALICE = 'ur:envelope/lftpsoihfpjziniaihoytpsoihjejtjlktjktpsoiafwjlidutgmnnns';
const { privateKey, publicKey } = generateKeyPairSync('ed25519');
const PRIVATE_PEM = privateKey.export({ type: 'pkcs8', format: 'pem' });
const PUBLIC_PEM = publicKey.export({ type: 'spki', format: 'pem' });

describe.skipIf(lacksBrowser)("the playground's jobs", () => {
  const service = useService();
  const open = usePages(service);

  test("an example's options stay while it is edited, and go with it", async () => {
    const { page, output, verdict } = await open();
    await page.selectOption('#example', 'A frame with a header');
    await verdict().toBe('Valid, with a warning');
    await page.fill('#input', '01 00 00 05  a1 62 72 63 07  ff ff');
    await output().toContain('"rc": 7');
    await page.fill('#input', 'a2 61 61 18 07 61 62 02');
    await output().toBe('{\n  "a": 7,\n  "b": 2\n}');
    await verdict().toBe('Valid');
  });

  test('typed JSON that is read as plain JSON is not called simply valid', async () => {
    const { page, set, verdict } = await open();
    await page.fill('#input', '{"$map":[[1,-7]]}');
    await verdict().toBe('Valid, with a warning');
    await set({ from: 'typed-json' });
    await verdict().toBe('Valid');
  });

  test.each([
    ['{"b": 42.0, "a": 1.5}', { writeProfile: 'dcbor' }, '{"a": 1.5, "b": 42}'],
    ['01 00 00 05 a1 62 72 63 00 ff ff', { skip: '4', trailing: true }, '{"rc": 0}'],
    ['{"cborHex": "82a10001f5"}', { at: '/cborHex', open: true }, '[{0: 1}, true]'],
    ['{"data": [1, 2]}', { at: '/data', each: true, to: 'ndjson' }, '1\n2\n'],
    ['[28("a"), 29(0)]', { expand: 'true' }, '["a", "a"]'],
    ['[1.5]', { floats: true, to: 'hex' }, '81fb3ff8000000000000'],
    ['[9007199254740993]', { to: 'json', bigints: true }, '["9007199254740993"]'],
    ['a10107', { schema: 'a = {&(id: 1) => int}', to: 'json' }, '{"id":7}'],
    ['a10107', { schema: 'a = {&(id: 1) => int}', to: 'json', names: false }, '{"1":7}'],
    ['a10207', { schema: 'a = {2: uint ; fee\n}', to: 'json' }, '{"fee":7}'],
    ['a10207', { schema: 'a = {2: uint ; fee\n}', to: 'json', allNames: false }, '{"2":7}'],
    ['4101', { schema: 'a = tstr / bstr', from: 'hex', to: 'json', exact: true }, '{"$bytes":"AQ"}'],
    ['{"id": 7}', { schema: 'a = int\nb = {&(id: 1) => int}', rule: 'b', to: 'hex' }, 'a10107'],
  ])('it converts %s with %o', async (input, settings, expected) => {
    const { page, set, output, verdict } = await open();
    await set({ pretty: false, ...settings });
    await page.fill('#input', input);
    await output().toBe(expected);
    await verdict().toMatch(/^Valid/);
  });

  test('named JSON that would come back as other bytes has a warning, until it is exact', async () => {
    const { page, set, verdict } = await open();
    await page.fill('#input', 'a1 01 18 07');
    await set({ schema: 'a = {&(id: 1) => int}', to: 'json' });
    await verdict().toMatch(/with a warning$/);
    await set({ exact: true });
    await verdict().not.toMatch(/warning/);
  });

  test('the curl command for a schema gives the same output', async () => {
    const { page, set, output, copied } = await open();
    await set({ schema: "a = {&(id: 1) => int} ; it's\n", to: 'hex' });
    await page.fill('#input', '{"id": 7}');
    await output().toBe('a10107');
    const { stdout } = await promisify(execFile)('sh', ['-c', `${await copied('#copy-curl')} --noproxy '*'`]);
    expect(stdout).toBe('a10107');
  });

  test('it wraps, takes the output as input, and unwraps', async () => {
    const { page, job, set, output, texts, verdict } = await open();
    await page.fill('#input', '"Alice"');
    await job('Wrap');
    await set({ tags: 'envelope,leaf', to: 'hex' });
    await output().toBe('d8c8d8c965416c696365');
    await page.click('#reuse');
    expect(await page.inputValue('#input')).toBe('d8c8d8c965416c696365');
    await job('Unwrap');
    await output().toBe('"Alice"');
    await texts('#notes').toEqual(['Tags removed: 200,201.']);
    await set({ tags: '24' });
    await verdict().toBe('Cannot be unwrapped');
  });

  test('binary output of a part becomes the whole input', async () => {
    const { page, set, output } = await open();
    await set({ at: '/1', to: 'cbor' });
    await page.fill('#input', '[0, [true]]');
    await page.waitForSelector('#output[data-format="cbor"]');
    await page.click('#reuse');
    await output().toMatch(/^\[\s*true\s*\]$/);
  });

  test('it verifies a token at a given time, and opens its payload', async () => {
    const { page, set, verdict, texts, output, copied } = await open();
    await page.fill('#input', TOKEN);
    await verdict().toBe('Valid, but not verified');
    await page.getByRole('button', { name: 'Verify it' }).click();
    await verdict().toBe('Not verified yet: paste a key');
    await set({ keys: `{1: 4, -1: h'${SECRET}'}` });
    await texts('#problem').toEqual([expect.stringMatching(/expired/)]);
    await set({ now: '2015-10-05' });
    await verdict().toBe('Verified');
    await output().toContain('"sub": "erikw"');
    await set({ keys: SECRET_JWK, audience: 'another' });
    await verdict().toBe('Not verified');
    await set({ audience: '' });
    await verdict().toBe('Verified');
    expect(await copied('#copy-curl')).toContain('"keys":"YOUR KEY"');
    await page.click('#reuse');
    expect(await page.inputValue('#input')).toBe(CLAIMS);
  });

  test('it decrypts with external data', async () => {
    const iv = Buffer.alloc(12, 1);
    const cipher = createCipheriv('aes-256-gcm', Buffer.from(SECRET, 'hex'), iv);
    cipher.setAAD(encode(['Encrypt0', Uint8Array.of(0xa1, 1, 3), Uint8Array.of(0xca, 0xfe)]));
    const sealed = Buffer.concat([cipher.update('Hello'), cipher.final(), cipher.getAuthTag()]);
    const { page, set, verdict, texts } = await open();
    await page.fill(
      '#input',
      `16([<<{1: 3}>>, {5: h'${iv.toString('hex')}'}, h'${sealed.toString('hex')}'])`,
    );
    await page.getByRole('button', { name: 'Decrypt it' }).click();
    await set({ keys: SECRET_JWK });
    await verdict().toBe('Not decrypted');
    await set({ aad: 'cafe' });
    await verdict().toBe('Decrypted');
    await texts('#notes').toEqual(['The payload as text: "Hello"']);
  });

  test('it verifies a mobile ID with an anchor, and says what it left out', async () => {
    const { page, job, set, verdict, texts, output } = await open();
    await page.fill('#input', encode(respond(present(issue()))).toString('hex'));
    await job('Verify');
    await set({ anchors: new X509Certificate(root.der).toString(), now: String(NOW) });
    await verdict().toBe('Verified');
    await texts('#summary').toEqual([expect.stringMatching(/^Not checked: device-authentication/)]);
    await set({ transcript: encode(TRANSCRIPT).toString('hex') });
    await output().toContain('"device": "verified"');
  });

  test("it gives a passkey's key, and converts PEM", async () => {
    const { page, set, output, verdict } = await open();
    await page.selectOption('#example', 'A passkey registration');
    await set({ format: 'pem' });
    const jwk = { kty: 'OKP', crv: 'Ed25519', x: '-2E65226MVD6wLX-aNJ0ghQQAac3cIHzTRFPizHZjhU' };
    await output().toBe(createPublicKey({ key: jwk, format: 'jwk' }).export({ type: 'spki', format: 'pem' }));
    await page.fill('#input', PRIVATE_PEM);
    await output().toBe(PUBLIC_PEM);
    await verdict().toBe('Key converted');
    await set({ format: 'der' });
    await output().toBe(publicKey.export({ type: 'spki', format: 'der' }).toString('hex'));
    await set({ format: 'cose-key' });
    await output().toContain(Buffer.from(publicKey.export({ format: 'jwk' }).x, 'base64url').toString('hex'));
  });

  test('it shows the tree of a Gordian Envelope, and verifies and decrypts one', async () => {
    const made = async (verb, key) =>
      (await service.post(`/gordian/${verb}?to=ur`, JSON.stringify({ envelope: ALICE, key }), JSON_TYPE))
        .text;
    const { page, job, set, output, verdict } = await open();
    await page.fill('#input', ALICE);
    await page.getByRole('button', { name: 'Show its digest tree' }).click();
    await output().toMatch(/^8955db5e NODE\n +13941b48 subj "Alice"\n +78d666eb ASSERTION/);
    await page.fill('#input', await made('sign', PRIVATE_PEM));
    await job('Verify');
    await set({ keys: PUBLIC_PEM });
    await verdict().toBe('Verified');
    await page.fill('#input', await made('encrypt', SECRET_JWK));
    await job('Decrypt');
    await set({ keys: SECRET_JWK });
    await output().toBe(ALICE);
  });

  describe('a link', () => {
    test('is made on request, and restores the input and the options but no key', async () => {
      const { page, job, set, verdict, copied } = await open();
      await page.fill('#input', `ffff${TOKEN}`);
      await job('Verify');
      await set({ skip: '2', keys: SECRET_JWK, now: '1444000000' });
      await verdict().toBe('Verified');
      const link = new URL(await copied('#share'));
      expect(link.search).toBe('');
      expect([...new URLSearchParams(link.hash.slice(1))]).toEqual([
        ['input', `ffff${TOKEN}`],
        ['skip', '2'],
        ['job', 'verify'],
      ]);
      expect(page.url()).toBe(`${service.origin}/`);
      expect(await page.context().storageState({ indexedDB: true })).toEqual({ cookies: [], origins: [] });
      expect(await page.evaluate(() => sessionStorage.length)).toBe(0);
      const other = await open(`/${link.hash}&keys=${encodeURIComponent(SECRET_JWK)}`);
      await other.verdict().toBe('Not verified yet: paste a key');
    });

    test('carries a binary file, and is shown where there is no clipboard', async () => {
      const { page, output } = await open();
      await page.setInputFiles('#file', {
        name: 'a.cbor',
        mimeType: '',
        buffer: Buffer.from('42ff00', 'hex'),
      });
      await output().toBe("h'ff00'");
      await page.evaluate(() => Object.defineProperty(navigator, 'clipboard', { value: undefined }));
      await page.click('#share');
      const link = await page.getByRole('textbox', { name: 'Copy this text' }).inputValue();
      await (await open(`/${new URL(link).hash}`)).output().toBe("h'ff00'");
    });

    test.each([
      ['PEM', PRIVATE_PEM],
      ['a JWK', SECRET_JWK],
      ['a JWK that is cut short', SECRET_JWK.slice(0, -2)],
      ['DER in base64', privateKey.export({ type: 'pkcs8', format: 'der' }).toString('base64')],
      ['a COSE_Key', `a20104205820${SECRET}`],
      ['a COSE_Key that is cut short', `a20104205820${SECRET.slice(0, -2)}`],
      ['a key beside the chosen part', `82 01 a20104205820${SECRET}`, { at: '/0' }],
      ['a key in the box for the schema', '[1]', { schema: PRIVATE_PEM }],
    ])('is refused for %s', async (_, input, settings = {}) => {
      const { page, set, texts } = await open();
      await set(settings);
      await page.fill('#input', input);
      await page.click('#share');
      await texts('#notice').toEqual(['No link was made: it would carry a private or secret key.']);
    });

    test.each([
      ['a public key', PUBLIC_PEM],
      ['damaged CBOR', '83 01 02 64 6162'],
    ])('is made for %s', async (_, input) => {
      const { page, copied } = await open();
      await page.fill('#input', input);
      expect(new URLSearchParams(new URL(await copied('#share')).hash.slice(1)).get('input')).toBe(input);
    });
  });
});
