import { spawnSync } from 'node:child_process';
import { chromium } from 'playwright-core';
import { expect } from 'vitest';

const named = process.env.TAGWIRE_CHROMIUM;
const pathOf = (name) => spawnSync('which', [name], { encoding: 'utf8' }).stdout?.trim();
// The shell opens a page in a third of the time.
const executablePath = (named === undefined ? ['chromium-headless-shell', 'chromium'] : [named])
  .map(pathOf)
  .find(Boolean);

/** Tests are skipped without a browser, unless TAGWIRE_CHROMIUM names one: then its absence fails. */
export const lacksBrowser = named === undefined && !executablePath;

export function launchBrowser() {
  expect(executablePath, `${named} is not on the PATH`).toBeTruthy();
  return chromium.launch({
    executablePath,
    args: ['--disable-gpu', '--disable-software-rasterizer', '--disable-quic'],
  });
}
