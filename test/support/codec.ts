import { TagwireError, transcode } from '../../src/index.js';

export const bytes = (hex) => Buffer.from(hex.replaceAll(' ', ''), 'hex');
export const hexOf = (data) => Buffer.from(data).toString('hex');
const asBytes = (input) => (typeof input === 'string' ? Buffer.from(input) : input);

/** CBOR, given in hex, as text in another format. */
export const write = (to, hex, options = {}) =>
  Buffer.from(transcode(bytes(hex), { from: 'cbor', to, ...options }).bytes).toString();

/** Text in some format as CBOR, in hex. */
export const read = (from, text, options = {}) =>
  hexOf(transcode(asBytes(text), { from, to: 'cbor', ...options }).bytes);

export const toJson = (hex, options?) => write('json', hex, options);
export const fromJson = (text, options?) => read('json', text, options);

/** The members of the typed error that `action` must throw. */
export function failure(action) {
  try {
    action();
  } catch (error) {
    if (!(error instanceof TagwireError)) throw error;
    return { ...error, message: error.message };
  }
  throw new Error('Nothing was thrown.');
}

/** The result of `action`, or undefined after a typed error. */
export function attempt(action) {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof TagwireError)) throw error;
    return undefined;
  }
}
