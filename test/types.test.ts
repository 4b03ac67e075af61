import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';

test('the files that test types compile', () => {
  const files = readdirSync('test', { recursive: true, encoding: 'utf8' }).filter((name) =>
    name.endsWith('.types.ts'),
  );
  const flags =
    '--ignoreConfig --noEmit --strict --noUncheckedIndexedAccess --skipLibCheck --module nodenext --target es2024 --types node'.split(
      ' ',
    );
  const compiler = spawnSync(
    process.execPath,
    ['node_modules/typescript/bin/tsc', ...flags, ...files.map((name) => `test/${name}`)],
    { encoding: 'utf8' },
  );
  expect([compiler.stdout, compiler.status]).toEqual(['', 0]);
}, 180_000);
