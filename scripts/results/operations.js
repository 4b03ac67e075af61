// What each route and each subcommand gives.
import { Buffer, isUtf8 } from 'node:buffer';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { ITEMS, REQUESTS, TEXTS } from './inputs.js';

/** These write random bytes, so only their number is recorded. */
const RANDOM = ['cose encrypt', 'gordian encrypt', 'keys generate'];
/** These give a report, to which later releases may add members. Any other output must stay as it is. */
const REPORTS = /^validate|inspect$|verify$|^cose decrypt|confirm$/;
const HEADERS = ['content-type', 'tagwire-from', 'tagwire-loss', 'tagwire-tags'];

const inputsOf = (operation) => {
  const { input, options = {}, takesItems } = REQUESTS[operation];
  const request = input === undefined ? [] : [['request', Buffer.from(JSON.stringify(input))]];
  return [...request, ...(takesItems ? [...ITEMS, ...TEXTS] : [])].map(([name, bytes]) => [
    name,
    bytes,
    options,
  ]);
};

/** Messages are for people, and may be reworded. */
const withoutWording = (json) =>
  JSON.parse(json, (name, value) =>
    ['detail', 'hint', 'note', 'reason'].includes(name) ? undefined : value,
  );

function shown(operation, bytes, isRefused) {
  if (bytes[0] === 0x7b && (isRefused || REPORTS.test(operation))) return withoutWording(bytes.toString());
  if (RANDOM.includes(operation)) return `${bytes.length} bytes`;
  return isUtf8(bytes) ? bytes.toString() : `h'${bytes.toString('hex')}'`;
}

/** `send` is like Fastify's `inject`. */
export async function routeResults(send) {
  const results = {};
  for (const url of ['/healthz', '/readyz']) {
    const { statusCode: status, rawPayload } = await send({ method: 'GET', url });
    results[`GET ${url}`] = { status, body: rawPayload.toString() };
  }
  for (const operation of Object.keys(REQUESTS)) {
    const route = `/${operation.replace(' ', '/')}`;
    for (const [name, body, query] of inputsOf(operation)) {
      const headers = name === 'request' ? { 'content-type': 'application/json' } : {};
      const response = await send({ method: 'POST', url: route, query, headers, body });
      if (response.statusCode === 404) continue;
      results[`POST ${route}: ${name}`] = {
        status: response.statusCode,
        ...Object.fromEntries(HEADERS.map((header) => [header, response.headers[header] ?? null])),
        body: shown(operation, response.rawPayload, response.statusCode !== 200),
      };
    }
  }
  return results;
}

/** A process costs more than a request, and runs the same operation, so it gets only these inputs. */
const COMMAND_INPUTS = ['request', 'other keys', 'json', 'cut short'];

export async function commandResults(main) {
  const results = {};
  const jobs = Object.keys(REQUESTS).flatMap((operation) =>
    inputsOf(operation)
      .filter(([name]) => COMMAND_INPUTS.includes(name))
      .map((input) => [operation, ...input]),
  );
  for (const [operation, name, input, options] of [...jobs, ['keys generate', 'nothing', '', {}]]) {
    const flags = Object.entries(options).map(([option, value]) => `--${option}=${value}`);
    const child = spawn(process.execPath, [main, ...operation.split(' '), ...flags], { env: {} });
    child.stdin.on('error', () => undefined).end(input);
    const [output, errors, [status]] = await Promise.all([
      child.stdout.toArray(),
      child.stderr.toArray(),
      once(child, 'exit'),
    ]);
    if (Buffer.concat(errors).includes('unknown command')) continue;
    results[`tagwire ${operation}: ${name}`] = {
      status,
      output: shown(operation, Buffer.concat(output), false),
    };
  }
  return results;
}
