import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { PATIENCE_MILLISECONDS } from '../support/eventually.js';
import { launchBrowser } from './launch.js';

const PATIENCE = { timeout: PATIENCE_MILLISECONDS };

/** A browser for the tests of one file. Gives the function that opens a page of the service. */
export function usePages(service) {
  let browser;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());

  /** A page that fails its test if it throws, breaks its policy or asks another host. */
  return async function open(path = '/', { origin } = service, options = {}) {
    const context = await browser.newContext({
      permissions: ['clipboard-read', 'clipboard-write'],
      ...options,
    });
    const page = await context.newPage();
    page.setDefaultTimeout(PATIENCE.timeout);
    const errors = [];
    page.on('pageerror', (error) => errors.push(error.message));
    page.on(
      'console',
      (message) => /Content.Security|Trusted/i.test(message.text()) && errors.push(message.text()),
    );
    page.on(
      'request',
      (request) =>
        /^https?:/.test(request.url()) && !request.url().startsWith(origin) && errors.push(request.url()),
    );
    onTestFinished(async () => {
      await context.close();
      expect(errors).toEqual([]);
    });
    await page.goto(origin + path);
    const texts = (selector) => expect.poll(() => page.locator(selector).allTextContents(), PATIENCE);
    const verdict = () => expect.poll(() => page.textContent('#headline'), PATIENCE);
    const job = (name) => page.getByRole('radio', { name, exact: true }).check();
    /** Sets controls by their names, after opening the groups that they are in. */
    async function set(values) {
      for (const [name, value] of Object.entries(values)) {
        const control = page.locator(`[name="${name}"]`);
        const closed = page.locator('details:not([open])', { has: control });
        if ((await closed.count()) > 0) await closed.locator('summary').click();
        if (typeof value === 'boolean') await control.setChecked(value);
        else if (await control.evaluate(({ tagName }) => tagName === 'SELECT'))
          await control.selectOption(value);
        else await control.fill(value);
      }
    }
    async function copied(button) {
      await page.evaluate(() => navigator.clipboard.writeText(''));
      await page.click(button);
      const read = () => page.evaluate(() => navigator.clipboard.readText());
      await expect.poll(read, PATIENCE).not.toBe('');
      return read();
    }
    return {
      page,
      texts,
      output: () => expect.poll(() => page.textContent('#output'), PATIENCE),
      verdict,
      job,
      set,
      copied,
    };
  };
}
