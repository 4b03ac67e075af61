import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { bundleForBrowser } from '../package/bundling.js';
import { PROJECT } from '../support/installed.js';
import { lacksBrowser, launchBrowser } from './launch.js';

const SCENARIO = readFileSync('test/browser/scenario.js', 'utf8');

test.skipIf(lacksBrowser).each([
  ['with', ''],
  ['without', `<meta http-equiv="Content-Security-Policy" content="script-src 'unsafe-inline'">`],
])('Chromium gives the results of Node, %s WebAssembly and generated code', async (_, policy) => {
  const script = `${SCENARIO}\nconsole.log(JSON.stringify(await run()));`;
  const inNode = JSON.parse(
    execFileSync(process.execPath, ['--input-type=module'], {
      cwd: PROJECT,
      input: script,
      encoding: 'utf8',
    }),
  );
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const result = new Promise((resolve, reject) => {
    page.on('console', (message) => message.type() === 'log' && resolve(JSON.parse(message.text())));
    page.on('pageerror', reject);
  });
  await page.setContent(`${policy}<script type="module">${await bundleForBrowser(script)}</script>`);
  expect(await result).toEqual(inNode);
  expect(inNode.known).toEqual(['a26161016162820203', 'ü', [1, 'two']]);
  expect(inNode.resizable).toEqual(['é'.repeat(300), true]);
});
