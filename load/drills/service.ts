import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { type OutgoingHttpHeaders, request } from 'node:http';
import { type AddressInfo, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { residentBytes } from '../processes.js';

export const HOST = '127.0.0.1';
export const CBOR = { 'content-type': 'application/cbor' };
const START_ATTEMPTS = 300;

/** Status 0 stands for a connection that failed. */
export interface Answer {
  readonly status: number;
  readonly body: Buffer;
  readonly requestId?: unknown;
}

const children = new Set<ChildProcess>();
process.on('exit', () => {
  for (const child of children) child.kill();
});

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, HOST);
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

export function send(
  port: number,
  path: string,
  body?: Uint8Array,
  headers: OutgoingHttpHeaders = {},
): Promise<Answer> {
  return new Promise((resolve) => {
    const fail = (): void => {
      resolve({ status: 0, body: Buffer.alloc(0) });
    };
    request({ host: HOST, port, path, method: body ? 'POST' : 'GET', headers }, (response) => {
      response.toArray().then((chunks) => {
        resolve({
          status: response.statusCode!,
          body: Buffer.concat(chunks as Buffer[]),
          requestId: response.headers['x-request-id'],
        });
      }, fail);
    })
      .on('error', fail)
      .end(body);
  });
}

/** A process that answers `/readyz` on a loopback port. */
export class Service {
  private constructor(
    readonly child: ChildProcess,
    readonly port: number,
  ) {}

  static async run(port: number, [command, ...args]: readonly string[]): Promise<Service> {
    const child = spawn(command!, args, { stdio: ['ignore', 'ignore', 'inherit'] });
    children.add(child);
    for (let attempt = 0; (await send(port, '/readyz')).status !== 200; attempt++) {
      if (attempt === START_ATTEMPTS || child.exitCode !== null)
        throw new Error(`${command!} did not start.`);
      await sleep(100);
    }
    return new Service(child, port);
  }

  static tagwire(
    port: number,
    flags: readonly string[] = [],
    wrapper: readonly string[] = [],
  ): Promise<Service> {
    return Service.run(port, [
      ...wrapper,
      process.execPath,
      'dist/cli/main.js',
      'serve',
      `--host=${HOST}`,
      `--port=${port}`,
      ...flags,
    ]);
  }

  /** The sum of the series that start with `prefix`. */
  async metric(prefix: string): Promise<number> {
    const lines = (await send(this.port, '/metrics')).body.toString().split('\n');
    const series = lines.filter((line) => line.startsWith(`tagwire_${prefix}`));
    if (series.length === 0) throw new Error(`There is no metric ${prefix}.`);
    return series.reduce((sum, line) => sum + Number(line.split(' ').at(-1)), 0);
  }

  residentMebibytes(): number {
    return residentBytes(this.child.pid!) / 2 ** 20;
  }

  /** Gives the exit status. */
  async stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<number | null> {
    this.child.kill(signal);
    return ((await once(this.child, 'exit')) as [number | null])[0];
  }
}
