import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync } from 'node:fs';

/** Does a job for about this long, and gives the time per call as text; or for 0, the output. */
export type NativePeer = (job: string, input: Buffer, milliseconds: number) => Buffer;

const CRATE = 'load/dist/serde';
const DEBIAN_CRATES = [
  '--config=source.crates-io.replace-with="debian"',
  '--config=source.debian.directory="/usr/share/cargo/registry"',
];

const succeeds = (program: string, ...args: string[]): boolean => spawnSync(program, args).status === 0;

const PEERS = {
  simdjson: {
    needs: "g++ and Debian's libsimdjson-dev",
    program: 'load/dist/simdjson-cbor',
    build(): boolean {
      const flags = ['-O3', '-DNDEBUG', '-march=native', '-std=c++17'];
      return succeeds('g++', ...flags, 'load/native/simdjson-cbor.cpp', '-lsimdjson', '-o', this.program);
    },
  },
  serde: {
    needs: "cargo, and Debian's librust-serde-json-dev and librust-serde-cbor-dev",
    program: `${CRATE}/target/release/serde-peer`,
    build(): boolean {
      // Cargo writes its lock file beside the source.
      cpSync('load/native/serde', CRATE, { recursive: true, preserveTimestamps: true });
      return succeeds(
        'cargo',
        'build',
        '--release',
        '--offline',
        `--manifest-path=${CRATE}/Cargo.toml`,
        ...DEBIAN_CRATES,
      );
    },
  },
};

export type NativeName = keyof typeof PEERS;

const built = new Map<NativeName, boolean>();

/** Undefined, after a notice, if it cannot be built here. */
export function nativePeer(name: NativeName): NativePeer | undefined {
  const peer = PEERS[name];
  if (!built.has(name)) {
    built.set(name, peer.build());
    if (!built.get(name)) console.log(`\nSkipped: the comparison with ${name} needs ${peer.needs}.`);
  }
  if (!built.get(name)) return undefined;
  return (job, input, milliseconds) =>
    execFileSync(peer.program, [job, String(milliseconds)], { input, maxBuffer: 2 ** 30 });
}
