import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { compile } from '../support/compiler.js';
import { useService } from '../support/service.js';

const service = useService();
const MANIFESTS = readdirSync('deploy/kubernetes').map((name) =>
  readFileSync(`deploy/kubernetes/${name}`, 'utf8'),
);

/** The types are generated from the API's OpenAPI schemas. Unlike those, they refuse a field that is not known. */
function errorsIn(manifests) {
  const lines = manifests.map((text) => {
    // Kubernetes reads YAML 1.1, in which 0440 is octal.
    const manifest = parse(text, { version: '1.1' });
    const group = manifest.apiVersion.includes('/') ? manifest.apiVersion : `core/${manifest.apiVersion}`;
    return `(${JSON.stringify(manifest)}) satisfies import('kubernetes-types/${group}').${manifest.kind};`;
  });
  const path = resolve('test/deploy/manifests.ts');
  const options = { module: ts.ModuleKind.Preserve, types: [], lib: ['lib.es5.d.ts'] };
  return compile([path], options, new Map([[path, lines.join('\n')]])).errors;
}

test("the Kubernetes manifests fit the API's schemas", () => {
  expect(MANIFESTS).toHaveLength(4);
  expect(errorsIn(MANIFESTS)).toBe('');
});

test('a misspelled field, a wrong type, a missing field and an old version would be found', () => {
  const faults = [
    ['readinessProbe', 'readynessProbe'],
    ['port: 8080, target', "port: '8080', target"],
    ['maxReplicas: 10', ''],
    ['policy/v1', 'policy/v1beta1'],
  ];
  const errors = errorsIn(
    MANIFESTS.map((text) => faults.reduce((changed, fault) => changed.replace(...fault), text)),
  );
  for (const words of ['readynessProbe', "'string' is not assignable", 'maxReplicas', 'v1beta1'])
    expect(errors).toContain(words);
});

test('the alert rules name only metrics that the service has', async () => {
  const metrics = (await service.app.inject('/metrics')).body;
  const names = readFileSync('deploy/alerts.yaml', 'utf8').match(/tagwire_\w+/g);
  expect(names.filter((name) => !metrics.includes(`# TYPE ${name} `))).toEqual([]);
});
