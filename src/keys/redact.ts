import { TagwireError } from '../core/errors.js';

const QUOTATION = /"(?:[^"\\]|\\.)*"/g;
/** A UUID in quotes still fits, and 32 bytes in base64 do not. */
const MAX_QUOTATION_LENGTH = 42;

/** An error quotes the value that it refuses, and a long one may be a key in the wrong place. */
export function withoutKeyText(error: TagwireError): TagwireError {
  const message = error.message.replace(QUOTATION, (each) =>
    each.length > MAX_QUOTATION_LENGTH ? '"…"' : each,
  );
  return message === error.message ? error : new TagwireError(error.code, message, error);
}
