import { Type } from 'typebox';
import { isBytes } from '../../core/realms.js';
import { findInInput, unwrapCredentialKey } from '../../envelope/webauthn/key.js';
import { findMessage } from '../../envelope/webauthn/read.js';
import { startsLikeCoseKey } from '../../keys/formats/cose-key-shape.js';
import {
  EXPORT_OPTIONS,
  exportKey,
  isThumbprint,
  KEY_FORMATS,
  type KeyFormat,
} from '../../keys/formats/export.js';
import type { KeyInput } from '../../keys/formats/import.js';
import { described } from '../options/common.js';
import { defineRequest } from '../requests/define.js';
import { type OutputWriter, writeItem } from '../requests/output.js';
import { key } from './members.js';

export const KEY_FORMAT = Type.Optional(
  Type.Enum([...KEY_FORMATS, 'cose'], {
    description: 'The form of the output, or a thumbprint; cose is cose-key. Default: jwk.',
  }),
);

/** A key in one of its forms: text, CBOR or DER. */
export function spellKey(
  input: KeyInput,
  given: KeyFormat | 'cose' = 'jwk',
  publicOnly = false,
  isPretty = false,
): Uint8Array | string {
  const form = exportKey(input, given === 'cose' ? 'cose-key' : given, { publicOnly });
  if (isBytes(form) && isThumbprint(given)) return Buffer.from(form).toString('base64url');
  return typeof form === 'string' || isBytes(form) ? form : JSON.stringify(form, null, isPretty ? 2 : 0);
}

/** The conversion happens as the key is written, because `pretty` bears on it. */
const KEY_OUTPUT: OutputWriter<{ key: KeyInput; format?: KeyFormat | 'cose'; publicOnly?: boolean }> = {
  write({ key: input, format, publicOnly }, output, conversion, result) {
    const form = spellKey(input, format, publicOnly, conversion.mode.isPretty);
    const { name: to } = conversion.to;
    if (typeof form !== 'string' && format === 'der') {
      if (to === 'hex' || to === 'base64' || to === 'base64url') output.utf8(Buffer.from(form).toString(to));
      else {
        output.append(form);
        // Of the formats, this is the one that is binary.
        result.to = 'cbor';
        result.mediaType = 'application/octet-stream';
      }
      return;
    }
    if (typeof form !== 'string') {
      result.losses = writeItem(form, output, conversion);
      return;
    }
    output.utf8(form);
    // PEM and thumbprints are labelled as the base64 that they are.
    result.to = format === 'pem' ? 'base64' : isThumbprint(format ?? '') ? 'base64url' : 'json';
  },
};

export const convertKey = defineRequest(
  {
    name: 'keys convert',
    summary: 'Convert a key between JWK, COSE_Key and PEM',
    description: 'Only the given key is converted, never one of the keyring.',
    request: Type.Object({
      key: key('The key, or WebAuthn data that holds one.'),
      format: KEY_FORMAT,
      publicOnly: described(EXPORT_OPTIONS.publicOnly, 'Give only the public part.'),
    }),
    subject: 'key',
    reads: 'bytes',
    isSubject: (item, limits) =>
      startsLikeCoseKey(item, limits) || findMessage(item.buffer(), limits) !== undefined,
    readsOtherBytes: (input, limits) => findInInput(input.buffer(), limits) !== undefined,
    query: ['format', 'publicOnly'],
    isSecret: true,
    isConversion: true,
    example: {
      key: { kty: 'OKP', crv: 'Ed25519', x: '11qYAYKxCrfVS_7TyWQHOg7hcvPapiMlrwIaaPcHURo' },
      format: 'cose-key',
    },
  },
  KEY_OUTPUT,
  (request, { limits }) => ({ ...request, key: unwrapCredentialKey(request.key, limits) }),
);
