import { OUTPUT_FORMAT_NAMES } from '../../src/formats/table.js';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { FORMAT_OPTIONS } from '../../src/formats/options.js';
import { lacksBrowser } from './launch.js';
import { usePages } from './pages.js';
import { useService } from '../support/service.js';

describe.skipIf(lacksBrowser)('in a browser', () => {
  const [service, guarded] = [useService(), useService({ token: 'sesame' })];
  const open = usePages(service);

  test('it offers every format and profile', async () => {
    const { page } = await open();
    expect((await page.locator('#to option').allTextContents()).sort()).toEqual(
      [...OUTPUT_FORMAT_NAMES].sort(),
    );
    expect(await page.locator('#profile option').allTextContents()).toEqual([
      'none',
      ...FORMAT_OPTIONS.profile.enum,
    ]);
  });

  test("the tree shows a schema's names, also within embedded CBOR", async () => {
    const { page, texts, set } = await open();
    await set({ schema: 'box = [head: bstr .cbor {&(alg: 1) => int}, "<b>": int]' });
    await page.fill('#input', '[<<{1: -7}>>, 5]');
    await texts('#tree .note').toEqual(['/ head / ', '/ alg / ', '/ <b> / ']);
  });

  test('it converts as you type, shows losses, and copies, downloads and gives the curl command', async () => {
    const { page, texts, output, copied } = await open();
    await page.selectOption('#to', 'json');
    await page.fill('#input', `h'0102'`);
    await output().toBe('"AQI"');
    await texts('#notes').toEqual(['Lost in JSON: byte strings become text.']);
    expect(await copied('#copy')).toBe('"AQI"');
    const words = execFileSync(
      'sh',
      ['-c', `curl() { printf '%s\\n' "$@"; }; ${await copied('#copy-curl')}`],
      { encoding: 'utf8' },
    );
    expect(words.split('\n')).toEqual([
      '-sS',
      '--data-raw',
      `h'0102'`,
      `${service.origin}/transcode?from=diag&to=json&pretty=true`,
      '',
    ]);
    await page.selectOption('#to', 'cbor');
    await output().toBe('');
    const [download] = await Promise.all([page.waitForEvent('download'), page.click('#download')]);
    expect(readFileSync(await download.path()).toString('hex')).toBe('420102');
  });

  test('the tree and the bytes light each other, by pointer and by keyboard', async () => {
    const { page, texts } = await open();
    await page.fill('#input', 'a2 01 f93e00 6161 d818 42 8120');
    const rows = [
      'map, 2 pairs',
      '1: 1.5',
      '"a": tag 24 (embedded-cbor)',
      "h'8120'",
      'array, 1 item [-1]',
      '[0] -1',
    ];
    await texts('.row').toEqual(rows);
    await page.hover('.row >> nth=1');
    await texts('#bytes .digits .lit').toEqual(['01', 'f9', '3e', '00']);
    await page.hover('.digits [data-offset="11"]');
    await texts('.row.lit').toEqual(['[0] -1']);
    await page.focus('.row >> nth=0');
    for (const key of ['ArrowDown', 'ArrowDown', 'ArrowLeft']) await page.keyboard.press(key);
    await texts('.row').toEqual([...rows.slice(0, 2), `${rows[2]} 24(<<[…]>>)`]);
    await texts('#bytes .digits .lit').toEqual(['61', '61', 'd8', '18', '42', '81', '20']);
  });

  test('it shows readable forms in the tree, and in JSON on request', async () => {
    const { page, texts, output } = await open();
    await page.fill('#input', `{'on': 100(0)}`);
    await texts('.row').toEqual(['map, 1 pair', `h'6f6e' = "on": tag 100 (epoch-date) = 1970-01-01`, '0']);
    expect(await page.getByLabel('Readable tags').isVisible()).toBe(false);
    await page.selectOption('#to', 'ndjson');
    await page.getByLabel('Readable tags').check();
    await page.selectOption('#bytes-as', 'text');
    await output().toBe('{"on":"1970-01-01"}\n');
    await page.selectOption('#to', 'hex');
    await output().toBe('a1426f6ed86400');
  });

  test.each([
    ['A COSE message', '#tree', /protected alg: .*"open": true/s],
    ['A web token', '#tree', /claim exp: 1900000000 \/ 2030-03-17T17:46:40Z/],
    ['A Gordian Envelope', '#tree', /"knows": "Bob"/],
    ['A CDDL mismatch', '#problem', /0\.\.100 \(rule percent, line 5\).*\/values\/1/],
    ['Damaged bytes', '.digits .faulty', /^64$/],
  ])('the example %s', async (name, selector, expected) => {
    const { page, texts } = await open();
    await page.selectOption('#example', name);
    await texts(selector).toEqual([expect.stringMatching(expected)]);
  });

  test('every example works and shows its kind', async () => {
    const summaries = {
      'JSON to CBOR': /^Read as json: \d+ bytes of CBOR\./,
      'Tags and embedded CBOR': /^Read as diag: \d+ bytes of CBOR\./,
      'A frame with a header': /^Read as hex: 5 bytes/,
      'Names from a schema': /^Read as hex: 26 bytes/,
      'A signed token': /CBOR, CWT\./,
      'An encrypted message': /CBOR, COSE\./,
      'A COSE message': /CBOR, COSE\./,
      'A web token': /CBOR, CWT\./,
      'A passkey registration': /CBOR, WebAuthn\./,
      'A passkey sign-in': /^37 bytes of WebAuthn data/,
      'A Nitro attestation': /CBOR, Nitro attestation\./,
      'A COSE key': /CBOR, COSE key\./,
      'A mobile ID': /CBOR, mdoc\./,
      'A QR code': /^Read as base45: .*CBOR, CWT\./,
      'An ML-DSA message': /CBOR, COSE\./,
      'A Gordian Envelope': /CBOR, Gordian Envelope\./,
      'A CDDL mismatch': /^Read as json: \d+ bytes of CBOR\./,
      'Damaged bytes': /^Read as hex: 6 bytes/,
    };
    const details = {
      'A passkey registration': /format: none.*crv: Ed25519/s,
      'A passkey sign-in': /signCount: 7/,
      'A Nitro attestation': /module_id: i-example/,
      'A COSE key': /crv: Ed25519/,
      'A mobile ID': /age_over_18: true/,
      'An ML-DSA message': /protected alg: ML-DSA-44/,
    };
    const { page, texts } = await open();
    expect((await page.locator('#example option').allTextContents()).slice(1)).toEqual(
      Object.keys(summaries),
    );
    for (const [name, summary] of Object.entries(summaries)) {
      await page.selectOption('#example', name);
      await texts('#summary').toEqual([expect.stringMatching(summary)]);
      if (name in details) await texts('#tree').toEqual([expect.stringMatching(details[name])]);
      if (!['Damaged bytes', 'A CDDL mismatch'].includes(name))
        expect(await page.textContent('#problem'), name).toBe('');
    }
  });

  test('it tells the format of what is pasted', async () => {
    const { page, texts, output } = await open();
    await page.selectOption('#to', 'hex');
    for (const [pasted, summary, hex] of [
      ['oQEC', /^Read as base64/, 'a10102'],
      // As bytes, these 16 letters are a CBOR text string.
      ['oWFhaGFiY2RlZmdo', /^Read as base64/, 'a16161686162636465666768'],
      ['83010203', /^Read as hex.*could also be json/, '83010203'],
      ['1.5', /^Read as json/, 'f93e00'],
      ['{"a": 1}\n[]', /^Read as ndjson/, 'a161610180'],
      ['{"a": 1 2: 2}', /^Read as diag/, 'a26161010202'],
    ]) {
      await page.fill('#input', pasted);
      await output().toBe(hex);
      await texts('#summary').toEqual([expect.stringMatching(summary)]);
    }
    await page.fill('#input', "{'a': 1}");
    await texts('#problem').toEqual([expect.stringContaining('JSON has no single quotes')]);
  });

  test.each([
    ['01 02 a0', 'Sequence', '0102a0'],
    ['a201010102', 'Repeated keys', 'a201010102'],
  ])('the hint on %s names a switch that helps', async (pasted, name, hex) => {
    const { page, texts, output } = await open();
    await page.selectOption('#to', 'hex');
    await page.fill('#input', pasted);
    await texts('#problem').toEqual([expect.stringContaining(`“${name}”`)]);
    await page.getByLabel(name).check();
    await output().toBe(hex);
  });

  test('a syntax error marks its column, and a profile is checked', async () => {
    const { page, texts, set, verdict } = await open();
    await page.selectOption('#from', 'json');
    await page.fill('#input', '[\n"😀", ?]');
    await texts('mark').toEqual(['?']);
    await page.fill('#input', '{"b": 1, "a": 2}');
    await set({ profile: 'preferred' });
    await verdict().toBe('Valid: meets preferred');
    await page.selectOption('#profile', 'cde');
    await texts('#problem').toEqual([expect.stringContaining('cde profile')]);
  });

  test('data is only text, and a narrow screen does not scroll sideways', async () => {
    const { page, texts } = await open('/', service, {
      viewport: { width: 340, height: 700 },
      colorScheme: 'dark',
    });
    await page.fill('#input', JSON.stringify({ '<img src=x>': 'a'.repeat(200) }));
    await texts('#tree .key').toEqual(['"<img src=x>": ']);
    expect(await page.evaluate(() => [document.images.length, document.documentElement.scrollWidth])).toEqual(
      [0, 340],
    );
  });

  test('a dropped file of 5 MB makes a small page', async () => {
    const { page, texts } = await open();
    const dataTransfer = await page.evaluateHandle(() => {
      const transfer = new DataTransfer();
      transfer.items.add(
        new File([JSON.stringify(Array(100_000).fill({ text: 'x'.repeat(43) }))], 'big.json'),
      );
      return transfer;
    });
    await page.dispatchEvent('#input', 'drop', { dataTransfer });
    await texts('#summary').toEqual([expect.stringContaining('5,100,005 bytes')]);
    await texts('.row >> nth=-1').toEqual([expect.stringContaining('Show more')]);
    expect(await page.locator('*').count()).toBeLessThan(3000);
  });

  test('a file of CBOR may be all letters', async () => {
    const { page, output } = await open();
    await page.setInputFiles('#file', { name: 'a', mimeType: '', buffer: Buffer.from('ehello') });
    await output().toBe('"hello"');
  });

  test('a large paste stays out of the text area', async () => {
    const { page, texts } = await open();
    await page.evaluate(() => navigator.clipboard.writeText(`5a00040000${'00'.repeat(2 ** 18)}`));
    await page.press('#input', 'Control+V');
    await texts('#summary').toEqual([expect.stringContaining('Read as hex: 262,149 bytes')]);
    expect(await page.inputValue('#input')).toBe('');
  });

  test('it asks for the token when the service needs one', async () => {
    const { page, texts, output } = await open('/', guarded);
    await page.fill('#input', '[true]');
    await page.selectOption('#to', 'hex');
    await page.fill('#token', 'barley');
    await texts('#problem').toEqual(['The service refuses this token.']);
    await page.fill('#token', 'sesame');
    await output().toBe('81f5');
  });

  test('/docs comes from local files, and its examples can be sent as they are', async () => {
    const { page, texts } = await open('/docs');
    await page.click('[data-path="/envelope/wrap"]');
    await page.click('.try-out__btn');
    await page.click('.execute');
    await texts('.live-responses-table .highlight-code code').toEqual(['d8c8d8c965416c696365']);
  });
});
