// What the errors of matching leave unsaid when the input is named JSON.
import { amend, TagwireError } from '../../core/errors.js';
import { abridged, excerpt } from '../../core/text/escape.js';
import { Kind } from '../../core/wire/constants.js';
import { parseBytes } from '../../formats/base/text-bytes.js';
import type { Mode } from '../../formats/mode.js';
import { countedBytes } from '../../formats/warnings.js';
import type { Document } from '../match/document.js';
import { errorOf } from '../match/explain.js';
import type { MatchError } from '../match/match-error.js';
import { type Alternative, Form } from './choice.js';
import type { Reader } from './reader.js';
import { type Wrapper, wrapperAt } from './wrappers.js';

const MAX_LIST_LENGTH = 200;

export function mismatchError(
  found: MatchError,
  { context: { naming, mode }, tagError }: Reader,
): TagwireError {
  const error = errorOf(found, mode.limits);
  const { document, offset } = found.item;
  const expects = (is: (alternative: Alternative) => boolean): boolean =>
    found.reason === 'mismatch' &&
    found.expected.some((each) => each.kind !== 'end' && naming.choiceOf(each).alternatives.some(is));
  const wrapper = wrapperAt(document, offset);
  const names = found.expected.flatMap((each) =>
    each.kind === 'end' ? [] : [...naming.choiceOf(each).valueNames.values()],
  );
  let hint: string | undefined;
  if (wrapper !== undefined)
    hint = naming.style.isExact ? wrapperHint(document, wrapper) : 'JSON with wrappers needs exact=true.';
  else if (found.reason === 'mismatch' && names.length > 0)
    hint = `The values have the names ${abridged(names.map(excerpt).join(', '), MAX_LIST_LENGTH)}.`;
  else if (tagError !== undefined && expects(({ form }) => form === Form.Tag)) hint = tagError;
  else if (document.kindAt(offset) === Kind.Text && expects(({ form }) => form === Form.Bytes))
    hint = spellingHint(document.textAt(offset), mode);
  return amend(error, { hint });
}

function wrapperHint(json: Document, { name, content }: Wrapper): string {
  const bytes =
    name === '$bytes' && json.kindAt(content) === Kind.Text
      ? parseBytes(json.textAt(content), 'base64url')
      : undefined;
  const what =
    bytes === undefined
      ? 'what it stands for does not fit here'
      : `its base64url has ${countedBytes(bytes.length)}`;
  return `That map is the wrapper ${name}, and ${what}.`;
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
        hint: 'Give each key once: by its name, by its number or in a $map.',
      })
    : error;
}
