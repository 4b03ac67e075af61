// Fetches the public test vectors into vectors/, where the conformance tests find them.
import { fetchSet } from './vectors/fetch.js';
import { SETS } from './vectors/sets.js';

for (const set of SETS) {
  try {
    const count = fetchSet(set, `https://github.com/${set.repository}.git`, 'vectors');
    console.log(
      `vectors/${set.folder}: ${count === 0 ? 'up to date' : `${count} files from ${set.repository}`}`,
    );
  } catch (error) {
    console.error(`vectors/${set.folder}: ${String(error.stderr ?? error.message).trim()}`);
    process.exitCode = 1;
  }
}
