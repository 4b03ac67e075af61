import { checkOptions } from '../../core/options/check.js';
import { unknownChoice } from '../../core/options/choices.js';
import { BOOLEAN } from '../../core/options/declare.js';
import { Cbor } from '../../element/cbor.js';
import { type Key, publicKeyOf } from '../key.js';
import { exportCoseKey } from './cose-key.js';
import { importKey, importKeys, type KeyInput } from './import.js';
import { exportJwk, type Jwk } from './jwk.js';
import { exportDer, exportPem } from './pem.js';
import { coseKeyThumbprint, coseKeyThumbprintUri, jwkThumbprint, jwkThumbprintUri } from './thumbprint.js';

export interface KeyForms {
  jwk: Jwk;
  jwks: { readonly keys: readonly Jwk[] };
  'cose-key': Uint8Array;
  'cose-key-set': Uint8Array;
  pem: string;
  der: Uint8Array;
  'jwk-thumbprint': string;
  'jwk-thumbprint-uri': string;
  'cose-key-thumbprint': Uint8Array;
  'cose-key-thumbprint-uri': string;
}

/** A form in which `exportKey` can give a key. */
export type KeyFormat = keyof KeyForms;

const WRITERS: { readonly [Format in KeyFormat]: (keys: readonly Key[]) => KeyForms[Format] } = {
  jwk: (keys) => exportJwk(importKey(keys)),
  jwks: (keys) => ({ keys: keys.map(exportJwk) }),
  'cose-key': (keys) => exportCoseKey(importKey(keys)).encode(),
  'cose-key-set': (keys) => Cbor.array(keys.map(exportCoseKey)).encode(),
  pem: (keys) => keys.map(exportPem).join(''),
  der: (keys) => new Uint8Array(exportDer(importKey(keys))),
  'jwk-thumbprint': (keys) => jwkThumbprint(importKey(keys)),
  'jwk-thumbprint-uri': (keys) => jwkThumbprintUri(importKey(keys)),
  'cose-key-thumbprint': (keys) => new Uint8Array(coseKeyThumbprint(importKey(keys))),
  'cose-key-thumbprint-uri': (keys) => coseKeyThumbprintUri(importKey(keys)),
};

export const EXPORT_OPTIONS = { publicOnly: BOOLEAN };
export const KEY_FORMATS = Object.keys(WRITERS) as KeyFormat[];

/** Whether the format only names a key, which cannot be read back from it. */
export function isThumbprint(format: string): boolean {
  return format.includes('thumbprint');
}

/**
 * A key in another form, or its SHA-256 thumbprint (RFC 7638, RFC 9679).
 *
 * @example
 * const jwk = exportKey(pem, 'jwk', { publicOnly: true });
 * const kid = exportKey(pem, 'jwk-thumbprint');
 */
export function exportKey<Format extends KeyFormat>(
  input: KeyInput,
  format: Format,
  options: { readonly publicOnly?: boolean | undefined } = {},
): KeyForms[Format] {
  if (!KEY_FORMATS.includes(format)) throw unknownChoice('a format of keys', format, KEY_FORMATS);
  checkOptions(EXPORT_OPTIONS, options);
  const keys = importKeys(input);
  return WRITERS[format](options.publicOnly === true ? keys.map(publicKeyOf) : keys);
}
