// Node takes about a millisecond for each module that it loads, so it gets the compiled modules joined into a few.
// Bundlers get them as they are, and leave out what a program does not use.
import { copyFileSync, readFileSync, rmSync } from 'node:fs';
import { basename } from 'node:path';
import { build } from 'rolldown';

const FOLDER = 'dist/bundle';
/** The libraries that `tagwire` itself imports, each with the file of its licence, which goes with the copy. */
const JOINED = { multiformats: 'LICENSE' };

/** As they are published, these take Node many modules or a second loader. A program may share them, a process of ours need not. */
export const JOINED_IN_PROCESSES = {
  ...JOINED,
  '@noble/curves': 'LICENSE',
  '@noble/hashes': 'LICENSE',
  commander: 'LICENSE',
  'lru-cache': 'LICENSE.md',
  typebox: 'license',
};

export async function bundle() {
  const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
  const entryPoints = Object.values(exports)
    .filter(({ node }) => node !== undefined)
    .map((entry) => [basename(entry.node, '.js'), entry.default]);
  rmSync(FOLDER, { recursive: true, force: true });
  await bundleInto(FOLDER, Object.fromEntries(entryPoints), JOINED);
  const service = {
    cli: 'dist/command/run.js',
    serve: 'dist/http/server/serve.js',
    'job-process': 'dist/http/jobs/main.js',
    watchdog: 'dist/http/jobs/watchdog.js',
  };
  await bundleInto(`${FOLDER}/service`, service, JOINED_IN_PROCESSES);
  for (const [name, licence] of Object.entries(JOINED_IN_PROCESSES))
    copyFileSync(`node_modules/${name}/${licence}`, `${FOLDER}/${name.replace('/', '-')}.LICENSE`);
}

function bundleInto(dir, input, joined) {
  return build({
    input,
    platform: 'node',
    external: (id) => isExternal(id, joined),
    output: { dir, chunkFileNames: 'shared-[name].js', comments: false },
  });
}

/** Whether an import names a module of Node, or a library that is not among those joined. */
export function isExternal(id, joined) {
  return (
    /^[@a-z]/.test(id) && !['dist', ...Object.keys(joined)].some((name) => `${id}/`.startsWith(`${name}/`))
  );
}
