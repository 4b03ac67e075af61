import { Optional, type Static, Type } from 'typebox';
import { asTagwireError, withoutOffset } from '../../../core/errors.js';
import type { Limits } from '../../../core/limits.js';
import type { CborElement } from '../../../element/kinds.js';
import { decodeItem, findMessage, type FoundMessage } from '../../../envelope/webauthn/read.js';
import { SERIALIZED_ERROR, serializeError } from '../../problem.js';
import { CERTIFICATE, describeCertificate } from '../certificate.js';
import { describeKey, nameOfValue } from '../key-parameters.js';
import { BY_NAME, defineRecognizer } from './recognizer.js';
import { base64Text, hexText } from '#platform/bytes';

const NOTE = "Nothing has been verified. That is the relying party's job.";

const REPORT = Type.Object(
  {
    type: Type.String({ description: 'attestation object, authenticator data or credential.' }),
    note: Type.String(),
    format: Optional(Type.String({ description: 'The format of the attestation statement.' })),
    rpIdHash: Optional(Type.String({ description: 'In hex.' })),
    flags: Optional(Type.Array(Type.String(), { description: 'The names of those that are set.' })),
    signCount: Optional(Type.Integer()),
    aaguid: Optional(Type.String()),
    credentialId: Optional(Type.String({ description: 'In base64url, as a browser gives it.' })),
    credentialKey: Optional(BY_NAME),
    extensions: Optional(BY_NAME),
    statement: Optional(BY_NAME),
    certificates: Optional(Type.Array(CERTIFICATE)),
    clientData: Optional(Type.String({ description: 'The text of clientDataJSON.' })),
    error: Optional(Type.Object(SERIALIZED_ERROR, { description: 'Why its fields cannot be read.' })),
  },
  { description: NOTE },
);

export const WEBAUTHN = defineRecognizer({
  members: { webauthn: Optional(REPORT) },
  recognize({ bytes, limits, isWellFormed }) {
    const found = findMessage(bytes.buffer(), limits);
    const isBare = found?.type === 'authenticator data';
    if (found === undefined || (isBare && isWellFormed)) return undefined;
    const webauthn = { type: found.type, note: NOTE, ...describe(found, limits) };
    return { recognized: 'WebAuthn', webauthn, ...(isBare && { notCbor: { error: webauthn.error } }) };
  },
});

function describe({ read }: FoundMessage, limits: Limits): Omit<Static<typeof REPORT>, 'type' | 'note'> {
  try {
    const { authenticatorData, attestation, clientData } = read();
    const { rpIdHash, flags, signCount, credential, extensions } = authenticatorData;
    return {
      format: attestation?.format,
      rpIdHash: hexText(rpIdHash),
      flags: Object.entries(flags).flatMap(([name, isSet]) => (isSet ? name : [])),
      signCount,
      aaguid: credential?.aaguid,
      credentialId: credential && base64Text(credential.id, 'base64url'),
      credentialKey: credential && describeKey(decodeItem(credential.publicKey, limits).asMap()),
      extensions: extensions && byName(extensions),
      statement: attestation && byName(attestation.statement, 'x5c'),
      certificates: attestation?.certificates.map(describeCertificate),
      clientData,
    };
  } catch (caught) {
    return { error: serializeError(withoutOffset(asTagwireError(caught))) };
  }
}

/** The parts of a compound statement go by their index. */
function byName(item: CborElement, omitted?: string): Record<string, string> {
  if (item.kind === 'array')
    return Object.fromEntries(item.items.map((part, index) => [index, part.toString()]));
  return Object.fromEntries(
    item.asMap().entries.flatMap(([label, value]) => {
      const name = label.kind === 'text' ? label.value : label.toString();
      return name === omitted ? [] : [[name, nameOfValue(name, value) ?? value.toString()]];
    }),
  );
}
