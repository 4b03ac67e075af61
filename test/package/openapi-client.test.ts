import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import openapiTypes, { astToString } from 'openapi-typescript';
import ts from 'typescript';
import { expect, onTestFinished, test } from 'vitest';
import { compile } from '../support/compiler.js';
import { useService } from '../support/service.js';

const service = useService();
const node = (...args) =>
  promisify(execFile)(process.execPath, args).catch(({ stdout, stderr }) => expect.fail(stdout + stderr));

const PROGRAM = `
import createClient from 'openapi-fetch';
import type { components, paths } from './api.js';

const client = createClient<paths>({ baseUrl: process.argv[2] });
const { data } = await client.POST('/inspect', { params: { query: { from: 'json' } }, body: { id: 1 } });
console.log(data !== undefined && typeof data === 'object' ? data.diagnostic : 'no report');
const body: components['schemas']['CosePrepareRequest'] = { payloadText: 'Hi', alg: 'ES256' };
const prepared = await client.POST('/cose/prepare', { params: { query: { to: 'diag' } }, body, parseAs: 'text' });
console.log(prepared.data?.trim());
// @ts-expect-error There is no such format.
const { error } = await client.POST('/transcode', { params: { query: { to: 'xml' } }, body: {} });
console.log(typeof error === 'object' ? error.code : 'no problem');
`;

test('a client generated from the OpenAPI document compiles, and makes real calls', async () => {
  // Within node_modules, so that the program finds its imports.
  mkdirSync('node_modules/.cache', { recursive: true });
  const folder = mkdtempSync('node_modules/.cache/client-');
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'call.mts'), PROGRAM);
  const types = await openapiTypes(pathToFileURL('openapi/openapi.json'), { silent: true });
  writeFileSync(join(folder, 'api.d.ts'), astToString(types));
  const { program, errors } = compile([join(folder, 'call.mts')], {
    module: ts.ModuleKind.NodeNext,
    types: ['node'],
    noEmit: false,
  });
  expect(errors).toBe('');
  program.emit();
  expect((await node(join(folder, 'call.mjs'), service.origin)).stdout).toBe(
    `{"id": 1}\n["Signature1", h'a10126', h'', h'4869']\nbad-request\n`,
  );
});
