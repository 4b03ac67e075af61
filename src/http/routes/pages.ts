import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, extname, join } from 'node:path';
import compress from '@fastify/compress';
import swaggerUi from '@fastify/swagger-ui';
import type { FastifyInstance } from 'fastify';
import { CHOICES } from '../../formats/options.js';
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
const DOCS_POLICY = `${LOCAL_ONLY}; style-src 'self' 'unsafe-inline'; img-src 'self' data:`;

const CHOICES_MODULE = `export const INPUT_FORMATS = ${JSON.stringify(CHOICES.from)};
export const OUTPUT_FORMATS = ${JSON.stringify(CHOICES.to)};
export const PROFILES = ${JSON.stringify(CHOICES.profile)};
`;

/** The playground at `/`, and the OpenAPI page at `/docs`. They hold no data, and need no token. */
export async function addPages(app: FastifyInstance): Promise<void> {
  await app.register(compress, { ...COMPRESSION, zlibOptions: {} });
  app.get('/openapi.json', { schema: { hide: true } }, () => app.swagger());
  const folder = dirname(createRequire(import.meta.url).resolve('#dist/playground/index.html'));
  const files = new Map(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]));
  files.set('choices.js', Buffer.from(CHOICES_MODULE));
  for (const [name, content] of files) {
    const headers = {
      'content-type': MEDIA_TYPES[extname(name)],
      'content-security-policy': PLAYGROUND_POLICY,
      'x-content-type-options': 'nosniff',
      'cache-control': 'no-cache',
    };
    app.get(
      name === 'index.html' ? '/' : `/playground/${name}`,
      { schema: { hide: true } },
      (_request, reply) => reply.headers(headers).send(content),
    );
  }
  await app.register(swaggerUi, {
    routePrefix: '/docs',
    staticCSP: DOCS_POLICY,
    theme: { title: 'Tagwire API' },
    uiConfig: { layout: 'BaseLayout' },
  });
}
