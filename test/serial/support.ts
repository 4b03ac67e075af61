import { Cbor } from '../../src/index.js';
import { cbor, decode, encode } from '../../src/serial/index.js';
import { bytes, failure, hexOf, read } from '../support/codec.js';

export const x = (annotation) => ({ 'x-cbor': annotation });
export const hexFor = (schema, value, format = cbor) => hexOf(encode(schema, value, format));
export const diagFor = (schema, value, format = cbor) =>
  Cbor.decode(encode(schema, value, format)).toString();
export const fromHex = (schema, hex, format = cbor) => decode(schema, bytes(hex), format);
export const fromDiag = (schema, diag, format = cbor) => fromHex(schema, read('diag', diag), format);
export const decodeError = (schema, diag, format = cbor) => failure(() => fromDiag(schema, diag, format));
