import { TagwireError } from '../../core/errors.js';
import type { Limits } from '../../core/limits.js';
import { pathsIn } from '../../core/notation/path.js';
import { describeTag } from '../../core/tags/registry.js';
import { abridged, escapeControls, excerpt } from '../../core/text/escape.js';
import { Kind } from '../../core/wire/constants.js';
import { simpleName } from '../../core/wire/kinds.js';
import { plainlyEquals } from '../controls/plain.js';
import { PRELUDE } from '../link/prelude.js';
import { type Embedding, isFeature, type Member } from '../model.js';
import { describePlace, type Place, wordingOf } from '../syntax/tree.js';
import type { Item } from './document.js';
import { hasFewKeys } from './keys.js';
import { type Expectation, type MatchError, MAX_EXPECTED } from './match-error.js';

const MAX_ALTERNATIVES = 8;
const MAX_WORDING = 80;
/** Of embedded items within each other, a message shows this many outer ones and as many inner ones. */
const SHOWN_LEVELS = 4;
const ANCHORS_NOTE =
  ' In a pattern, ^ and $ are plain characters and no anchors: it always matches the whole text.';
const DEFAULTS_NOTE = ' To accept a default that is sent, use defaults=allow.';

export function errorOf(found: MatchError, limits: Limits): TagwireError {
  const levels: MatchError[] = [];
  let innermost = found;
  while (typeof innermost.embedded?.cause === 'object') {
    levels.push(innermost);
    innermost = innermost.embedded.cause;
  }
  const hidden = levels.splice(SHOWN_LEVELS, levels.length - 2 * SHOWN_LEVELS).length;
  const prefixes = levels.map((level) => describeLevel(level, limits));
  if (hidden > 0) prefixes.splice(SHOWN_LEVELS, 0, `${counted(hidden, 'level')} further in: `);
  return new TagwireError('schema-mismatch', prefixes.join('') + explain(innermost), {
    offset: found.item.offset,
  });
}

function describeLevel(found: MatchError, limits: Limits): string {
  const { control, cause } = found.embedded!;
  const { document, offset } = (cause as MatchError).item;
  const path = pathsIn(document.source, limits, false).pathAt(offset);
  return `In the ${describeContent(control)}${describeMember(found, 'of')}${path ? ` at ${excerpt(path)}` : ''}: `;
}

function describeContent(control: Embedding['control']): string {
  if (control === 'json') return 'embedded JSON';
  return control === 'cbor' || control === 'cborseq' ? 'embedded CBOR' : `.${control} content`;
}

function explain(found: MatchError): string {
  const { reason, item, expected, embedded, needed } = found;
  const member = describeMember(found, 'for');
  const rule = ruleOf(
    (found.common ?? (reason === 'lacks' ? expected[0]! : definitionOf(expected[0]!))).place,
  );
  if (typeof embedded?.cause === 'string')
    return `Expected ${describeContent(embedded.control)}${member}${rule}. ${embedded.cause}`;
  const reached = alternativesOf(expected);
  const wanted = listOf(reached, item);
  const name = found.missing && shownName(found.missing);
  switch (reason) {
    case 'mismatch':
      return `Expected ${wanted}${member}${rule}, but found ${describeItem(item)}.${noteOn(reached, item)}`;
    case 'short': {
      const count = item.document.argumentAt(item.offset);
      const next =
        found.missing?.name === undefined ? '' : ` The next would be ${excerpt(found.missing.name)}.`;
      return `Expected at least ${counted(needed, 'element')}${member}${rule}, but the array has ${count || 'none'}.${next}`;
    }
    case 'lacks':
      if (found.missing !== undefined && !hasFewKeys(found.missing) && reached[0]?.kind !== 'constant') {
        const pairs = `${counted(found.missing.min, 'pair')} whose key is ${wanted}`;
        const has = item.document.argumentAt(item.offset) === 0 ? 'is empty' : 'has too few';
        return `Expected at least ${pairs}${describeMember(found, 'in')}${rule}, but the map ${has}.`;
      }
      return `Expected the key ${wanted}${name === undefined || name === wanted ? describeMember(found, 'in') : ` for ${name}`}${rule}, but the map lacks it.`;
    case 'unknown-key':
      return `Expected no further key${member}${rule}, but found ${describeItem(item)}.`;
  }
}

/** A name that is the key itself is in the path, or in the message, already. */
function shownName({ name, label }: Member): string | undefined {
  return name === undefined || name === label ? undefined : excerpt(name);
}

function describeMember({ holder, item }: MatchError, preposition: string): string {
  if (holder === undefined || holder.isInPath) return '';
  return ` ${holder.offset === item.offset ? preposition : 'in'} ${excerpt(holder.name)}`;
}

/** Follows names to the rule that says most. The prelude's names speak for themselves. */
function definitionOf(expectation: Expectation): Expectation {
  for (let found = expectation; ;) {
    if (found.kind === 'control' && isFeature(found)) found = found.target;
    else if (found.kind === 'name' && found.definition.type.place.source !== PRELUDE)
      found = found.definition.type;
    else return found;
  }
}

function ruleOf(place: Place): string {
  return place.source === PRELUDE
    ? ` (${place.rule} in the prelude)`
    : ` (rule ${shortened(place.rule)}, ${describePlace(place)})`;
}

/** With each choice replaced by its alternatives, unless it has none. */
function alternativesOf(expected: readonly Expectation[]): Expectation[] {
  const reached = new Set(expected.map(definitionOf));
  const alternatives: Expectation[] = [];
  for (const each of reached) {
    if (alternatives.length === MAX_EXPECTED) break;
    if (each.kind !== 'choice' || each.alternatives.length === 0) alternatives.push(each);
    else for (const alternative of each.alternatives) reached.add(definitionOf(alternative));
  }
  return alternatives;
}

function listOf(alternatives: readonly Expectation[], item: Item): string {
  const wordings = [...new Set(alternatives.map((each) => describeExpectation(each, item)))];
  if (wordings.length > MAX_ALTERNATIVES) {
    // A mistyped text most likely starts like the one that was meant.
    const found = isText(item) ? excerpt(item.document.textAt(item.offset)) : '';
    wordings.sort((a, b) => commonPrefixLength(b, found) - commonPrefixLength(a, found));
    wordings.splice(MAX_ALTERNATIVES, Infinity, 'another alternative');
  }
  return wordings.length === 1 ? wordings[0]! : `${wordings.slice(0, -1).join(', ')} or ${wordings.at(-1)!}`;
}

function commonPrefixLength(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

function noteOn(alternatives: readonly Expectation[], item: Item): string {
  const reached = new Set(alternatives);
  for (const each of reached) {
    if (each.kind !== 'control') continue;
    const { constraint } = each;
    if (constraint.control === 'regexp' && constraint.looksAnchored && isText(item)) return ANCHORS_NOTE;
    if (isDefault(each, item) === true) return DEFAULTS_NOTE;
    // A pattern may be the target of another control.
    reached.add(definitionOf(each.target));
  }
  return '';
}

/** Undefined if the default is more than a plain value. */
function isDefault(expected: Expectation, { document, offset }: Item): boolean | undefined {
  return (
    expected.kind === 'control' &&
    expected.constraint.control === 'default' &&
    plainlyEquals(expected.constraint, document, offset)
  );
}

function isText({ document, offset }: Item): boolean {
  return document.kindAt(offset) === Kind.Text;
}

function describeExpectation(expected: Expectation, item: Item): string {
  if (expected.kind === 'choice') return `${shortened(wordingOf(expected.place))}, which is empty`;
  if (expected.kind === 'end') return 'the end of the array';
  if (expected.kind === 'array') return 'an array';
  if (expected.kind === 'map') return 'a map';
  if (expected.kind === 'constant' && expected.label !== undefined)
    return typeof expected.label === 'string' ? excerpt(expected.label) : shortened(String(expected.label));
  const wording = shortened(wordingOf(expected.place));
  return isDefault(expected, item) === false ? wording : `${wording}, whose default is not to be sent`;
}

function describeItem({ document, offset }: Item): string {
  const kind = document.kindAt(offset);
  switch (kind) {
    case Kind.Text:
      return `the text ${excerpt(document.textAt(offset))}`;
    case Kind.Bytes:
      return `a byte string of ${counted(document.argumentAt(offset), 'byte')}`;
    case Kind.Array:
      return `an array of ${counted(document.argumentAt(offset), 'element')}`;
    case Kind.Map:
      return `a map of ${counted(document.argumentAt(offset), 'pair')}`;
    case Kind.Tag: {
      const tag = document.exactArgumentAt(offset);
      return `tag ${typeof tag === 'number' ? describeTag(tag) : String(tag)}`;
    }
    case Kind.Simple:
      return simpleName(document.argumentAt(offset));
    default:
      return `the ${kind === Kind.Float ? 'float' : 'integer'} ${String(document.numberAt(offset))}`;
  }
}

function counted(count: number | bigint, noun: string): string {
  return `${String(count)} ${noun}${count === 1 ? '' : 's'}`;
}

function shortened(text: string): string {
  return escapeControls(abridged(text, MAX_WORDING));
}
