import axe from 'axe-core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { OPERATIONS } from '../../src/operations/table.js';
import { lacksBrowser, launchBrowser } from './launch.js';
import { PATIENCE_MILLISECONDS } from '../support/eventually.js';
import { useService } from '../support/service.js';

const service = useService();

describe.skipIf(lacksBrowser)('in a browser', () => {
  let browser;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());

  /** A page that fails its test if it logs an error, breaks its policy or asks another host. */
  async function open(colorScheme) {
    const page = await browser.newPage({ colorScheme });
    page.setDefaultTimeout(PATIENCE_MILLISECONDS);
    const errors = [];
    onTestFinished(async () => {
      await page.close();
      expect(errors).toEqual([]);
    });
    page.on('pageerror', (error) => errors.push(error.message));
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    page.on(
      'request',
      (request) =>
        /^http/.test(request.url()) &&
        !request.url().startsWith(service.origin) &&
        errors.push(request.url()),
    );
    await page.goto(`${service.origin}/docs`);
    return page;
  }

  test('each operation can be opened, and its example sent', async () => {
    const page = await open('light');
    for (const { name } of OPERATIONS) {
      const heading = `[data-path="/${name.replace(' ', '/')}"]`;
      await page.click(heading);
      await page.click('.try-out__btn');
      await page.click('.execute');
      expect(await page.textContent('.live-responses-table .response .response-col_status'), name).toBe(
        '200',
      );
      await page.click(heading);
    }
  });

  test.each([
    ['light', 'rgba(0, 0, 0, 0)'],
    ['dark', 'rgb(28, 32, 34)'],
  ])(
    'the %s page sends a request, and has no serious accessibility violation',
    async (colorScheme, background) => {
      const page = await open(colorScheme);
      await page.evaluate(axe.source);
      const expectAccessible = async (selector) => {
        const { violations } = await page.evaluate(
          (within) => globalThis.axe.run(within, { resultTypes: ['violations'] }),
          selector,
        );
        const serious = violations.filter(({ impact }) => ['serious', 'critical'].includes(impact));
        expect(serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))).toEqual([]);
      };

      await page.click('[data-path="/cose/verify"]');
      await page.click('.opblock-section-request-body button:text-is("Schema")');
      await page.click('.opblock-section-request-body button:text-is("Expand all")');
      expect(await page.evaluate('getComputedStyle(document.documentElement).backgroundColor')).toBe(
        background,
      );
      await expectAccessible('html');

      await page.click('.try-out__btn');
      await page.click('.execute');
      expect(JSON.parse(await page.textContent('.live-responses-table .highlight-code code'))).toMatchObject({
        verified: true,
        payload: 'SGVsbG8',
      });
      await expectAccessible('.opblock.is-open');

      for (const type of ['application/cbor', 'multipart/form-data']) {
        await page.selectOption('.body-param-content-type select', type);
        await page.waitForSelector('.opblock-section-request-body input');
        await expectAccessible('.opblock-section-request-body');
      }

      await page.click('.btn.authorize');
      await expectAccessible('.modal-ux');
    },
  );
});
