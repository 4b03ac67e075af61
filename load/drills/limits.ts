import type { AddressInfo } from 'node:net';
import { brotliCompressSync, constants, deflateSync, gzipSync } from 'node:zlib';
import { DEFAULT_LIMITS, type FormatName } from 'tagwire';
import { type AppSettings, createApp } from 'tagwire/server';
import { atMost, printTable, type Target } from '../report.js';
import { INPUT_FORMATS, inFormat, validRequests } from './requests.js';
import { HOST, send } from './service.js';

const DATA_ROUTES = 5;
const FAR = 10;
/** The start of `{"a": …}`, which every route reads. */
const MEMBER = Buffer.of(0xa1, 0x61, 0x61);
const COMPRESSORS = {
  gzip: gzipSync,
  deflate: deflateSync,
  br: (bytes: Buffer) => brotliCompressSync(bytes, { params: { [constants.BROTLI_PARAM_QUALITY]: 1 } }),
};

type Try = (
  limit: string,
  statuses: number[],
  url: string,
  body: Buffer,
  headers?: Record<string, string>,
) => Promise<Buffer>;

const results = new Map<string, { under: number; past: number; wrong: number; slowest: number }>();

async function withService(
  settings: Partial<AppSettings>,
  use: (attempt: Try) => Promise<unknown>,
): Promise<void> {
  const app = await createApp({ ...settings, logLevel: 'silent' });
  await app.listen({ host: HOST, port: 0 });
  const { port } = app.server.address() as AddressInfo;
  await use(async (limit, statuses, url, body, headers = {}) => {
    const result = results.get(limit) ?? { under: 0, past: 0, wrong: 0, slowest: 0 };
    results.set(limit, result);
    const start = performance.now();
    const answer = await send(port, url, body, headers);
    const isUnder = statuses.includes(200);
    result[isUnder ? 'under' : 'past']++;
    if (!isUnder) result.slowest = Math.max(result.slowest, performance.now() - start);
    if (!statuses.includes(answer.status) && result.wrong++ < 5)
      console.log(limit, url, answer.status, answer.body.toString('utf8', 0, 200));
    return answer.body;
  });
  await app.close();
}

const nested = (depth: number): Buffer => Buffer.concat([Buffer.alloc(depth, 0x81), Buffer.of(0)]);
const integer = (digits: number): Buffer => Buffer.from('9'.repeat(digits));
const from = (url: string, format: FormatName): string => `${url}&from=${format}`;

export async function limitsDrill(): Promise<Target[]> {
  const requests = validRequests();
  const { maxDepth, maxIntegerBytes, maxItems } = DEFAULT_LIMITS;
  const zeros = Buffer.alloc(FAR * 2 ** 26);
  const bombs = Object.entries(COMPRESSORS).map(([name, compress]) => [name, compress(zeros)] as const);
  const deep = INPUT_FORMATS.map(
    (format) => [format, inFormat(Buffer.concat([MEMBER, nested(FAR * maxDepth)]), format)] as const,
  );
  const many = Buffer.concat([MEMBER, Buffer.of(0x9f), Buffer.alloc(FAR * maxItems), Buffer.of(0xff)]);
  const cases: { url: string; body: Buffer; answer: Buffer }[] = [];

  await withService({}, async (attempt) => {
    for (const [index, [url, cbor]] of requests.entries()) {
      const isData = index < DATA_ROUTES;
      // /inspect answers damaged input with a report.
      const problem = url.startsWith('/inspect') ? [] : [422];
      for (const format of INPUT_FORMATS) {
        if (!isData && (format === 'cbor-seq' || format === 'ndjson')) continue;
        const body = inFormat(cbor, format);
        cases.push({
          url: from(url, format),
          body,
          answer: await attempt('none', [200], from(url, format), body),
        });
        if (isData)
          await attempt('max-depth', [200], from(url, format), inFormat(nested(maxDepth - 1), format));
        if (problem.length > 0)
          await attempt('max-depth', problem, from(url, format), new Map(deep).get(format)!);
      }
      await attempt('max-body-bytes', [413], url, Buffer.of(0), {
        'content-length': String(zeros.length),
        connection: 'close',
      });
      for (const [name, bomb] of bombs)
        await attempt('max-body-bytes, compressed', [413], url, bomb, { 'content-encoding': name });
      await attempt('max-header-bytes', [200], from(url, 'cbor'), Buffer.from(cbor), {
        'x-filler': 'a'.repeat(16_000),
      });
      await attempt('max-header-bytes', [431], url, Buffer.of(0), { 'x-filler': 'a'.repeat(60_000) });
      if (!isData) await attempt('max-items', [422], from(url, 'cbor'), many);
      for (const format of ['json', 'diag'] as const) {
        if (isData)
          await attempt(
            'max-integer-bytes',
            [200],
            from(url, format),
            integer(Math.floor(2.4 * maxIntegerBytes)),
          );
        if (problem.length > 0)
          await attempt('max-integer-bytes', problem, from(url, format), integer(1000 * maxIntegerBytes));
      }
    }
  });

  // A request of a fixed size is just under a limit only if the limit is set to it.
  for (const { url, body, answer } of cases) {
    const settings = { maxBodyBytes: body.length, maxOutputBytes: Math.max(answer.length, 2 * body.length) };
    await withService(settings, (attempt) =>
      attempt('max-body-bytes and max-output-bytes', [200], url, body),
    );
  }
  await withService({ maxOutputBytes: 1 }, async (attempt) => {
    for (const { url, body } of cases) await attempt('max-output-bytes', [413], url, body);
  });

  const rows = [...results].map(
    ([limit, { under, past, wrong, slowest }]) => [limit, under, past, wrong, slowest] as const,
  );
  printTable(
    'Limits',
    ['Limit', 'Requests under it', 'Past it', 'Wrong status', 'Slowest refusal, ms'],
    rows,
  );
  return [
    atMost(
      'requests with a wrong status',
      rows.reduce((sum, row) => sum + row[3], 0),
      0,
    ),
    atMost('slowest refusal, ms', Math.max(...rows.map((row) => row[4])), 1000),
  ];
}
