import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { INSTALLED } from '../support/installed.js';
import { bundleForBrowser } from './bundling.js';

test.each(Object.entries(INSTALLED))(
  'a bundle of encode and decode from %s is at most 17 KB gzipped',
  async (name, folder) => {
    const code = await bundleForBrowser(`export { decode, encode } from '${name}';`, {}, folder);
    expect(gzipSync(code).length).toBeLessThanOrEqual(17_000);
  },
);

test('a bundle that encodes and decodes by a schema of one field is under 80 KB gzipped, and works', async () => {
  const code = await bundleForBrowser(`
    import { decode, encode, Type } from 'tagwire/serial';
    const Named = Type.Object({ name: Type.String({ pattern: '^a' }) });
    export const copy = (name) => decode(Named, encode(Named, { name }));`);
  expect(gzipSync(code).length).toBeLessThan(80_000);
  const { copy } = await import(`data:text/javascript,${encodeURIComponent(code)}`);
  expect(copy('ab')).toEqual({ name: 'ab' });
  expect(() => copy('b')).toThrow(/a match for/);
});

test('no bundle uses a global of Node', async () => {
  const define = { Buffer: 'NODE_ONLY', process: 'NODE_ONLY', require: 'NODE_ONLY' };
  const code = await bundleForBrowser("export * as a from 'tagwire'; export * as b from 'tagwire/serial';", {
    define,
  });
  expect(code.match(/.{0,40}NODE_ONLY.{0,40}/g)).toBeNull();
});
