import { onTestFinished, test } from 'vitest';
import { bundleForBrowser } from '../package/bundling.js';
import { expectPortable, scriptFor } from '../runtimes/suite.js';
import { INSTALLED } from '../support/installed.js';
import { lacksBrowser, launchBrowser } from './launch.js';

const POLICIES = {
  with: '',
  without: `<meta http-equiv="Content-Security-Policy" content="script-src 'unsafe-inline'">`,
};
const CASES = Object.keys(INSTALLED).flatMap((name) => Object.keys(POLICIES).map((policy) => [name, policy]));

test.skipIf(lacksBrowser).each(CASES)(
  'in Chromium, %s gives the results of Node, %s WebAssembly and generated code',
  async (name, policy) => {
    const browser = await launchBrowser();
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    const result = new Promise((resolve, reject) => {
      page.on('console', (message) => message.type() === 'log' && resolve(JSON.parse(message.text())));
      page.on('pageerror', reject);
    });
    const code = await bundleForBrowser(scriptFor(name), {}, INSTALLED[name]);
    await page.setContent(`${POLICIES[policy]}<script type="module">${code}</script>`);
    expectPortable(await result, name, await page.evaluate('typeof Float16Array === "function"'));
  },
);
