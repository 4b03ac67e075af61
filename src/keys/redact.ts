import { TagwireError } from '../core/errors.js';
import { unknownChoice } from '../formats/choices.js';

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

/** The error for an unknown choice in an option that stands beside keys. */
export function unknownChoiceBesideKeys(
  what: string,
  given: string,
  choices: readonly string[],
): TagwireError {
  return withoutKeyText(unknownChoice(what, given, choices));
}
