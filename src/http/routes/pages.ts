import { readdirSync, readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, extname, join } from 'node:path';
import compress from '@fastify/compress';
import type { FastifyInstance } from 'fastify';
import { FORMAT_OPTIONS } from '../../formats/options.js';
import { COMPRESSION } from '../response/compression.js';

const MEDIA_TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.svg': 'image/svg+xml',
};

const LOCAL_ONLY =
  "default-src 'none'; script-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
/** With Trusted Types and no policy, the browser refuses to make markup of any string. */
const PLAYGROUND_POLICY = `${LOCAL_ONLY}; style-src 'self'; img-src 'self'; require-trusted-types-for 'script'; trusted-types 'none'`;
const DOCS_POLICY = `${LOCAL_ONLY}; style-src 'self'; img-src 'self' data:`;

const CHOICES_MODULE = `export const INPUT_FORMATS = ${JSON.stringify(FORMAT_OPTIONS.from.enum)};
export const OUTPUT_FORMATS = ${JSON.stringify(FORMAT_OPTIONS.to.enum)};
export const PROFILES = ${JSON.stringify(FORMAT_OPTIONS.profile.enum)};
`;

const HIDDEN = { schema: { hide: true } };

/** The playground at `/`, and the OpenAPI page at `/docs`. They hold no data, and need no token. */
export async function addPages(app: FastifyInstance): Promise<void> {
  await app.register(compress, { ...COMPRESSION, zlibOptions: {} });
  addPlayground(app);
  addDocs(app);
}

function addPlayground(app: FastifyInstance): void {
  const folder = folderOf('#dist/bundle/playground/index.html');
  const files = new Map(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]));
  files.set('choices.js', Buffer.from(CHOICES_MODULE));
  for (const [name, content] of files) {
    const headers = headersFor(name, PLAYGROUND_POLICY);
    app.get(name === 'index.html' ? '/' : `/playground/${name}`, HIDDEN, (_request, reply) =>
      reply.headers(headers).send(content),
    );
  }
}

function addDocs(app: FastifyInstance): void {
  for (const route of ['/openapi.json', '/docs/json']) app.get(route, HIDDEN, () => app.swagger());
  app.get('/docs/yaml', HIDDEN, (_request, reply) =>
    reply.type('application/x-yaml').send(app.swagger({ yaml: true })),
  );
  app.get('/docs/static/index.html', HIDDEN, (_request, reply) => reply.redirect('/docs/'));
  const folder = folderOf('#dist/bundle/docs-page/index.html');
  for (const name of readdirSync(folder)) {
    const headers = headersFor(name, DOCS_POLICY);
    // The viewer is 2 MB, which a process that never shows it should not hold.
    for (const route of name === 'index.html' ? ['/docs', '/docs/'] : [`/docs/static/${name}`])
      app.get(route, HIDDEN, async (_request, reply) =>
        reply.headers(headers).send(await readFile(join(folder, name))),
      );
  }
}

function folderOf(file: string): string {
  return dirname(createRequire(import.meta.url).resolve(file));
}

function headersFor(fileName: string, policy: string): Record<string, string> {
  return {
    'content-type': MEDIA_TYPES[extname(fileName)] ?? 'text/plain; charset=utf-8',
    'content-security-policy': policy,
    'x-content-type-options': 'nosniff',
    'cache-control': 'no-cache',
  };
}
