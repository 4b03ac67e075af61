import { execFileSync, spawnSync } from 'node:child_process';

const SOURCE = 'load/native/simdjson-cbor.cpp';
const PROGRAM = 'load/dist/simdjson-cbor';

/** Converts the JSON for about this long, and gives the time per call as text; or for 0, the CBOR. */
export type NativePeer = (json: Buffer, hasLines: boolean, milliseconds: number) => Buffer;

/** Undefined, after a notice, if it cannot be built here. */
export function buildNativePeer(): NativePeer | undefined {
  const flags = ['-O3', '-DNDEBUG', '-march=native', '-std=c++17', SOURCE, '-lsimdjson', '-o', PROGRAM];
  if (spawnSync('g++', flags).status !== 0) {
    console.log("\nSkipped: the comparison with simdjson needs g++ and Debian's libsimdjson-dev.");
    return undefined;
  }
  return (input, hasLines, milliseconds) =>
    execFileSync(PROGRAM, [hasLines ? 'lines' : 'one', String(milliseconds)], { input, maxBuffer: 2 ** 30 });
}
