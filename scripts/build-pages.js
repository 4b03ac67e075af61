// Gathers the files of the service's two pages: the playground, and the API reference at /docs.
import { copyFileSync, cpSync, mkdirSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build } from 'rolldown';

/** The viewer's package is six times their size and has an install script, so it is only a development dependency. */
const VIEWER = [
  'swagger-ui-bundle.js',
  'swagger-ui-bundle.js.LICENSE.txt',
  'swagger-ui.css',
  'LICENSE',
  'NOTICE',
];

export async function buildPlayground(folder) {
  rmSync(folder, { recursive: true, force: true });
  cpSync('src/playground/static', folder, { recursive: true });
  await build({
    input: 'src/playground/main.ts',
    // The service writes this module.
    external: [/\/choices\.js$/],
    output: { dir: folder },
  });
}

export function buildDocsPage(folder) {
  mkdirSync(folder, { recursive: true });
  for (const path of [
    'src/http/docs-page/index.html',
    'src/http/docs-page/style.css',
    'dist/http/docs-page/main.js',
    ...VIEWER.map((name) => join('node_modules/swagger-ui-dist', name)),
  ])
    copyFileSync(path, join(folder, basename(path)));
}
