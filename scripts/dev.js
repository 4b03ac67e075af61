// Serves, and builds and restarts whenever a source changes. Its arguments go to `tagwire serve`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

/** On Linux, Node's recursive `watch` loses a file once an editor or git has replaced it. */
const POLL_MILLISECONDS = 300;

const snapshot = () =>
  readdirSync('src', { recursive: true })
    .map((name) => `${name} ${statSync(join('src', name), { throwIfNoEntry: false })?.mtimeMs}`)
    .join('\n');

const run = (...parameters) => spawn(process.execPath, parameters, { stdio: 'inherit' });

async function stop(child) {
  if (child?.kill()) await once(child, 'exit');
}

let build;
let service;
for (const signal of ['SIGINT', 'SIGTERM']) {
  process.on(signal, () => {
    build?.kill();
    service?.kill();
    process.exit();
  });
}

for (;;) {
  const built = snapshot();
  build = run('scripts/build.js');
  const [status] = await once(build, 'exit');
  // After a failed build, the last service that worked goes on.
  if (status === 0) {
    await stop(service);
    service = run('dist/cli/main.js', 'serve', ...process.argv.slice(2));
  }
  while (snapshot() === built) await sleep(POLL_MILLISECONDS);
  // A file that was saved during the build is older than its output, and would pass for built.
  utimesSync('src', new Date(), new Date());
}
