// What the errors of matching leave unsaid when the input is named JSON.
import { amend, TagwireError } from '../../core/errors.js';
import { Kind } from '../../core/wire/constants.js';
import { parseBytes } from '../../formats/base/text-bytes.js';
import type { Mode } from '../../formats/mode.js';
import { countedBytes } from '../../formats/warnings.js';
import { errorOf } from '../match/explain.js';
import type { MatchError } from '../match/match-error.js';
import { type Alternative, Form } from './choice.js';
import type { Reader } from './reader.js';
import { wrapperAt } from './wrappers.js';

export function mismatchError(
  found: MatchError,
  { context: { naming, mode }, tagError }: Reader,
): TagwireError {
  const error = errorOf(found, mode.limits);
  const { document, offset } = found.item;
  const expects = (is: (alternative: Alternative) => boolean): boolean =>
    found.reason === 'mismatch' &&
    found.expected.some((each) => each.kind !== 'end' && naming.choiceOf(each).alternatives.some(is));
  let hint: string | undefined;
  if (!naming.style.isExact && wrapperAt(document, offset) !== undefined)
    hint = 'JSON with wrappers needs exact=true.';
  else if (tagError !== undefined && expects(({ form }) => form === Form.Tag)) hint = tagError;
  else if (document.kindAt(offset) === Kind.Text && expects(({ form }) => form === Form.Bytes))
    hint = spellingHint(document.textAt(offset), mode);
  return amend(error, { hint });
}

function spellingHint(text: string, { bytes }: Mode): string {
  if (bytes === 'text') return 'A byte string is read as text, and a .size counts its bytes in UTF-8.';
  const [length, asHex] = [bytes === 'hex' ? 'base16' : bytes, 'base16'].map(
    (each) => parseBytes(text, each as 'base16')?.length,
  );
  const reading = `A byte string is read as ${bytes}, ${length === undefined ? 'which this text is not' : `and so this one has ${countedBytes(length)}`}.`;
  if (bytes === 'hex') return `${reading} Without bytes=hex it is read as base64url.`;
  return `${reading} With bytes=hex it ${asHex === undefined ? 'is read as hex' : `has ${countedBytes(asHex)}`}.`;
}

/** For CBOR that was made from JSON whose own keys are distinct. */
export function invalidityError(error: TagwireError): TagwireError {
  return error.code === 'duplicate-key'
    ? new TagwireError(error.code, 'Two keys of one object stand for the same key in CBOR.', {
        hint: 'Give a key by its name or by its number, not by both.',
      })
    : error;
}
