import { type Output, withOutput } from '../../../core/buffers/output.js';
import { isBytes } from '../../../core/realms.js';
import { Kind } from '../../../core/wire/constants.js';
import { writeHead, writeString } from '../../../core/wire/head.js';
import { UNLIMITED } from '../../../element/encode.js';
import type { Headers, Layer } from './message.js';

// The arrays that are signed, authenticated or given as associated data (RFC 9052 sections 4.4, 5.3 and 6.3).

type Field = Uint8Array | readonly Uint8Array[];

function writeField(output: Output, field: Field): void {
  if (isBytes(field)) {
    writeString(output, Kind.Bytes, field);
    return;
  }
  if (!Array.isArray(field)) throw new TypeError('A payload and external data are each a Uint8Array.');
  writeHead(output, Kind.Array, field.length);
  for (const item of field as Uint8Array[]) writeField(output, item);
}

/** It may share Node's pool of small buffers, so it is copied before a caller gets it. */
function structure(context: string, ...fields: Field[]): Uint8Array {
  return withOutput(UNLIMITED, (output) => {
    writeHead(output, Kind.Array, 1 + fields.length);
    writeHead(output, Kind.Text, context.length);
    output.ascii(context);
    for (const field of fields) writeField(output, field);
    const bytes = Buffer.allocUnsafe(output.position);
    output.copyInto(bytes, 0);
    return bytes;
  });
}

/** For COSE_Sign1 there is no `signer`. */
export function toBeSigned(
  body: Headers,
  signer: Headers | undefined,
  aad: Uint8Array,
  payload: Uint8Array,
): Uint8Array {
  return signer === undefined
    ? structure('Signature1', body.protectedBytes, aad, payload)
    : structure('Signature', body.protectedBytes, signer.protectedBytes, aad, payload);
}

export function toBeMaced(
  body: Headers,
  hasRecipients: boolean,
  aad: Uint8Array,
  payload: Uint8Array,
): Uint8Array {
  return structure(hasRecipients ? 'MAC' : 'MAC0', body.protectedBytes, aad, payload);
}

export function associatedData(body: Headers, hasRecipients: boolean, aad: Uint8Array): Uint8Array {
  return structure(hasRecipients ? 'Encrypt' : 'Encrypt0', body.protectedBytes, aad);
}

/** RFC 9338 section 3.3. Version 1 leaves out the target's own signature or MAC. An abbreviated one has no `signer`. */
export function toBeCountersigned(
  version: 1 | 2,
  target: Layer,
  signer: Headers | undefined,
  aad: Uint8Array,
  content: Uint8Array,
): Uint8Array {
  const others = version === 2 && target.seal !== undefined ? [[target.seal]] : [];
  const context = `CounterSignature${signer === undefined ? '0' : ''}${others.length > 0 ? 'V2' : ''}`;
  const signerFields =
    signer === undefined && version === 2 ? [] : [signer?.protectedBytes ?? new Uint8Array()];
  return structure(context, target.protectedBytes, ...signerFields, aad, content, ...others);
}
