import axe from 'axe-core';
import { describe, expect, test } from 'vitest';
import { lacksBrowser } from './launch.js';
import { usePages } from './pages.js';
import { useService } from '../support/service.js';

const LAPTOP = { width: 1366, height: 768 };
const PHONE = { width: 390, height: 844 };

describe.skipIf(lacksBrowser)('what the playground shows', () => {
  const service = useService();
  const open = usePages(service);

  test('the empty page says what it is for, and offers examples', async () => {
    const { page, verdict, texts } = await open();
    await verdict().toMatch(/^See what is in your CBOR/);
    const names = await page.locator('#example option').allTextContents();
    for (const button of await page.locator('#welcome button').all())
      expect(names).toContain(await button.getAttribute('value'));
    await page.getByRole('button', { name: 'Verify a signed token' }).press('Enter');
    await verdict().toBe('Verified');
    await texts('#tree').toEqual([expect.not.stringContaining('not verified')]);
    await page.fill('#input', '');
    await verdict().toMatch(/^See what/);
  });

  test.each([LAPTOP, PHONE])('a mismatch is told at the top, and marked, at %o', async (viewport) => {
    const { page, texts, verdict } = await open('/', service, { viewport });
    await page.selectOption('#example', 'A CDDL mismatch');
    await verdict().toBe('Does not match the schema');
    await texts('.row.faulty').toEqual(['error[1] 101']);
    await texts('.digits .faulty').toEqual(['18', '65']);
    const { y, height } = await page.locator('#verdict').boundingBox();
    expect(y + height).toBeLessThan((await page.locator('#input').boundingBox()).y);
    expect(y + height).toBeLessThan(viewport.height / 2);
  });

  test.each([
    ['past a header', 'ffff 82 01 6161', { skip: '2', schema: 'a = [* int]' }, '[1] "a"', '6161'],
    ['in a part of CBOR', 'a1 6178 82 01 6161', { at: '/x', schema: 'a = [* int]' }, '[1] "a"', '6161'],
    ['in a part of JSON', '{"x": [1, "a"]}', { at: '/x', schema: 'a = [* int]' }, '[1] "a"', '6161'],
    ['in an element', '{"x": [1, "a"]}', { at: '/x', each: true, schema: 'a = int' }, '[1] "a"', '6161'],
    ['in a part of a line', '{"x": 1}\n{"x": "a"}', { at: '/x', schema: 'a = int' }, '[1] "a"', '6161'],
    [
      'against a JSON Schema',
      '["a"]',
      { schema: '{"type":"array","items":{"type":"integer"}}' },
      '[0] "a"',
      '6161',
    ],
    ['against a profile', '0x82 0x01 0x18 0x02', { profile: 'core' }, '[1] 2', '1802'],
    ['far down', `[${'0,'.repeat(900)}"a"]`, { schema: 'a = [* int]' }, '[900] "a"', '6161'],
  ])('an error %s is marked', async (_, input, settings, row, hex) => {
    const { page, texts, set } = await open();
    await set(settings);
    await page.fill('#input', input);
    await texts('.row.faulty').toEqual([`error${row}`]);
    await texts('.digits .faulty').toEqual(hex.match(/../g));
  });

  test("the output is coloured, and has the window's height", async () => {
    const { page, texts } = await open('/', service, { viewport: LAPTOP });
    await page.fill('#input', `{"a": 1(2), "b": ["x // y", h'00', null]}`);
    const tokens = {
      key: ['"a"', '"b"'],
      tag: ['1'],
      number: ['2'],
      string: ['"x // y"'],
      bytes: ["h'00'"],
      word: ['null'],
    };
    for (const [kind, expected] of Object.entries(tokens)) await texts(`#output .${kind}`).toEqual(expected);
    const colours = await page
      .locator('#output span')
      .evaluateAll((all) => all.map((each) => getComputedStyle(each).color));
    expect(new Set(colours).size).toBe(5);
    const heightOf = async () => (await page.locator('#output').boundingBox()).height;
    const before = await heightOf();
    expect(before).toBeGreaterThan(LAPTOP.height * 0.6);
    await page.setViewportSize({ ...LAPTOP, height: LAPTOP.height + 300 });
    expect((await heightOf()) - before).toBeCloseTo(300);
  });

  test('array rows have indices and previews, and the bytes have their text', async () => {
    const { page, texts } = await open();
    await page.fill('#input', '[{"id": 7}, "Hi"]');
    await texts('.row').toEqual([
      'array, 2 items [{"id": 7}, "Hi"]',
      '[0] map, 1 pair {"id": 7}',
      '"id": 7',
      '[1] "Hi"',
    ]);
    await texts('.characters').toEqual(['··bid·bH', 'i']);
    await page.hover('.row >> nth=3');
    await texts('.characters .lit').toEqual(['b', 'H', 'i']);
  });

  test("a row's path is copied, and selects that item", async () => {
    const { page, texts, copied, set, output } = await open();
    await page.fill('#input', '{"a/b": [0, 24(<<{-7: "x"}>>)]}');
    await page.locator('.row', { hasText: /^-7: / }).click();
    const path = await copied('#copy-path');
    expect(path).toBe('/a~1b/1/-7');
    await set({ at: path });
    await output().toBe('"x"');
    await texts('.row').toEqual(['"x"']);
  });

  test.each([
    [LAPTOP, 'light'],
    [PHONE, 'dark'],
  ])(
    'it has no accessibility violation at %o, %s',
    async (viewport, colorScheme) => {
      const { page } = await open('/', service, { viewport, colorScheme });
      await page.evaluate(axe.source);
      for (const name of [
        '',
        'A CDDL mismatch',
        'A signed token',
        'A frame with a header',
        'A passkey sign-in',
      ]) {
        await page.selectOption('#example', name);
        await page.waitForSelector('main[aria-busy="false"]');
        const { violations } = await page.evaluate(() => globalThis.axe.run());
        expect(
          violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
          name,
        ).toEqual([]);
        expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(viewport.width);
      }
    },
    60_000,
  );
});
