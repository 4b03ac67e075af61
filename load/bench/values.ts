import { isDeepStrictEqual } from 'node:util';
import * as cborg from 'cborg';
import { Cbor, type CborElement, decode, encode } from 'tagwire';
import { parseLines, peerCodec, toCbor } from '../data/peer.js';
import { atLeast, geometricMean, printTable, type Target } from '../report.js';
import { corpusCases, seededCases } from './cases.js';
import { race } from './measure.js';

/** `encode` and `decode` beside cbor-x with its native addon, and elements beside cborg's plain values. A file of lines counts as an array of them. */
export function valueTargets(folder: string | undefined): Target[] {
  const cases = [...seededCases().filter(({ kind }) => kind === 'message'), ...corpusCases(folder)];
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
    const [elementDecoding = NaN, cborgDecoding = NaN] = race([
      { run: (input) => Cbor.decode(input), inputs },
      { run: (input): unknown => cborg.decode(input), inputs },
    ]);
    const [elementEncoding = NaN, cborgEncoding = NaN] = race<unknown>([
      {
        run: (element) => (element as CborElement).encode(),
        inputs: inputs.map((input) => Cbor.decode(input)),
      },
      { run: (value) => cborg.encode(value), inputs: values },
    ]);
    return {
      toElements: cborgDecoding / elementDecoding,
      fromElements: cborgEncoding / elementEncoding,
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
  printTable(
    'Elements, times cborg with plain values',
    ['Case', 'encode', 'decode'],
    rows.map((row) => [row.name, row.fromElements, row.toElements]),
  );
  const corpus = rows.filter(({ kind }) => kind === 'corpus');
  const [message] = rows;
  const ofMessage = (['encode', 'decode'] as const).map((measure) =>
    atLeast(`${measure}: times cbor-x, ${message!.name}`, message![measure], 1),
  );
  if (corpus.length === 0) return ofMessage;
  const measures = [
    ['encode', 'encode: times cbor-x'],
    ['decode', 'decode: times cbor-x'],
    ['fromElements', "An element's encode: times cborg"],
    ['toElements', 'Cbor.decode: times cborg'],
  ] as const;
  const ofCorpus = measures.map(([measure, name]) =>
    atLeast(`${name}, mean of the corpus`, geometricMean(corpus.map((row) => row[measure])), 1),
  );
  return [...ofMessage, ...ofCorpus];
}
