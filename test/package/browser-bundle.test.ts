import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { bundleForBrowser } from './bundling.js';

test('a bundle of encode and decode is at most 17 KB gzipped', async () =>
  expect(
    gzipSync(await bundleForBrowser("export { decode, encode } from 'tagwire';")).length,
  ).toBeLessThanOrEqual(17_000));

test('no bundle uses a global of Node', async () => {
  const define = { Buffer: 'NODE_ONLY', process: 'NODE_ONLY', require: 'NODE_ONLY' };
  const code = await bundleForBrowser("export * as a from 'tagwire'; export * as b from 'tagwire/serial';", {
    define,
  });
  expect(code.match(/.{0,40}NODE_ONLY.{0,40}/g)).toBeNull();
});
