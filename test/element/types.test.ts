import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';

test('the union narrows by kind', () => {
  const flags = '--ignoreConfig --noEmit --strict --module nodenext --target es2023 --types node'.split(' ');
  const compiler = spawnSync(
    process.execPath,
    ['node_modules/typescript/bin/tsc', ...flags, 'test/element/narrowing.types.ts'],
    { encoding: 'utf8' },
  );
  expect([compiler.stdout, compiler.status]).toEqual(['', 0]);
});
