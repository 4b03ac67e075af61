import { type Static, Type } from 'typebox';
import type { CborMap } from '../../../element/containers.js';
import type { CborElement } from '../../../element/kinds.js';
import { readMessage } from '../../../envelope/cose/message/parse.js';
import { nitroDocumentOf } from '../../../envelope/nitro/document.js';
import { MAX_CERTIFICATES } from '../../../keys/x509/certificates.js';
import { CERTIFICATE, describeCertificate, isoTime } from '../certificate.js';
import { COSE, startsLikeMessage } from './cose.js';
import { defineRecognizer, recordOf } from './recognizer.js';
import { hexText } from '#platform/bytes';

const HEX = Type.Optional(Type.String({ description: 'In hex.' }));

const REPORT = Type.Object(
  {
    module_id: Type.String(),
    digest: Type.String(),
    timestamp: Type.String({ description: 'Milliseconds since 1970, and the date.' }),
    pcrs: recordOf(Type.String(), 'By index, in hex.'),
    certificate: CERTIFICATE,
    cabundle: Type.Array(CERTIFICATE, { description: `From the root down, at most ${MAX_CERTIFICATES}.` }),
    public_key: HEX,
    user_data: HEX,
    nonce: HEX,
  },
  { description: 'The fields by the names that AWS gives them. Nothing in it has been verified.' },
);

/** It is a COSE message too, and shows as one. */
export const NITRO = defineRecognizer({
  members: { ...COSE.members, nitro: Type.Optional(REPORT) },
  recognize(candidate) {
    const { bytes, first, limits } = candidate;
    const document =
      startsLikeMessage(bytes, limits) && nitroDocumentOf(readMessage(first(), limits), limits);
    if (!document) return undefined;
    return { ...COSE.recognize(candidate), recognized: 'Nitro attestation', nitro: describe(document) };
  },
});

function describe(document: CborMap): Static<typeof REPORT> {
  const field = (name: string): CborElement => document.get(name)!;
  const optional = (name: string): string | undefined =>
    document.has(name) && field(name).kind !== 'null' ? spelled(field(name)) : undefined;
  const milliseconds = field('timestamp').asInteger().value;
  const date = isoTime(Number(milliseconds));
  return {
    module_id: field('module_id').asText().value,
    digest: field('digest').asText().value,
    timestamp: date === undefined ? String(milliseconds) : `${milliseconds} / ${date} /`,
    pcrs: Object.fromEntries(
      field('pcrs')
        .asMap()
        .entries.map(([index, value]) => [index.toString(), spelled(value)]),
    ),
    certificate: describeCertificate(field('certificate').asBytes().value),
    cabundle: field('cabundle')
      .asArray()
      .items.slice(0, MAX_CERTIFICATES)
      .map((item) => describeCertificate(item.asBytes().value)),
    public_key: optional('public_key'),
    user_data: optional('user_data'),
    nonce: optional('nonce'),
  };
}

function spelled(value: CborElement): string {
  return value.kind === 'bytes' ? hexText(value.value) : value.toString();
}
