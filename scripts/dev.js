// Serves, and builds and restarts whenever a source changes. Its arguments go to `tagwire serve`.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { watch } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

/** An editor saves a file in several steps. */
const SETTLE_MILLISECONDS = 100;

const watcher = watch('src', { recursive: true });
let service;
for (const signal of ['SIGINT', 'SIGTERM']) {
  process.on(signal, () => {
    service?.kill();
    process.exit();
  });
}

for (;;) {
  const changed = once(watcher, 'change');
  // After a failed build, the last service that worked goes on.
  if (spawnSync(process.execPath, ['scripts/build.js'], { stdio: 'inherit' }).status === 0) {
    if (service?.kill()) await once(service, 'exit');
    service = spawn(process.execPath, ['dist/cli/main.js', 'serve', ...process.argv.slice(2)], {
      stdio: 'inherit',
    });
  }
  await changed;
  await sleep(SETTLE_MILLISECONDS);
}
