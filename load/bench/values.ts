import { existsSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { decode, encode } from 'tagwire';
import { parseLines, peerCodec, toCbor } from '../data/peer.js';
import { atLeast, geometricMean, printTable, type Target } from '../report.js';
import { corpusCases, DEFAULT_CORPUS, seededCases } from './cases.js';
import { race } from './measure.js';

/** `encode` and `decode` beside cbor-x with its native addon. A file of lines counts as an array of them. */
export function valueTargets(folder = DEFAULT_CORPUS): Target[] {
  if (!existsSync(folder)) console.log('\nSkipped: the real documents need --corpus DIR.');
  const cases = [
    ...seededCases().filter(({ kind }) => kind === 'message'),
    ...(existsSync(folder) ? corpusCases(folder) : []),
  ];
  const documents = cases.flatMap(({ name, kind, isSequence, json }) => {
    const values = json?.map((text): unknown =>
      isSequence ? parseLines(text) : JSON.parse(text.toString()),
    );
    if (values === undefined) return [];
    const inputs = values.map(toCbor);
    if (
      !values.every((value, index) =>
        isDeepStrictEqual([decode(inputs[index]!), peerCodec.decode(encode(value))], [value, value]),
      )
    )
      throw new Error(`${name}: Tagwire and cbor-x do not agree.`);
    return { name, kind, values, inputs };
  });
  const rows = documents.map(({ name, kind, values, inputs }) => {
    const [encoding = NaN, peerEncoding = NaN] = race<unknown>([
      { run: (value) => encode(value), inputs: values },
      { run: (value) => peerCodec.encode(value), inputs: values },
    ]);
    const [decoding = NaN, peerDecoding = NaN] = race([
      { run: (input) => decode(input), inputs },
      { run: (input): unknown => peerCodec.decode(input), inputs },
    ]);
    return {
      name,
      kind,
      encoding,
      decoding,
      encode: peerEncoding / encoding,
      decode: peerDecoding / decoding,
    };
  });
  printTable(
    'Plain values',
    ['Case', 'encode, µs', 'Times cbor-x', 'decode, µs', 'Times cbor-x'],
    rows.map((row) => [row.name, row.encoding, row.encode, row.decoding, row.decode]),
  );
  const corpus = rows.filter(({ kind }) => kind === 'corpus');
  if (corpus.length === 0) return [];
  return (['encode', 'decode'] as const).map((direction) =>
    atLeast(
      `${direction}: times cbor-x, mean of the corpus`,
      geometricMean(corpus.map((row) => row[direction])),
      1,
    ),
  );
}
