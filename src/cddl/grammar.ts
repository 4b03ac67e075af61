import { Source } from '../core/buffers/source.js';
import { asTagwireError, TagwireError } from '../core/errors.js';
import { excerpt } from '../core/text/escape.js';
import { firstInvalidUtf8 } from '../core/text/utf8.js';
import { locate } from '../core/validity/check.js';
import { Scanner } from '../core/wire/scanner.js';
import { unknownChoice } from '../formats/choices.js';
import type { Mode } from '../formats/mode.js';
import { asUtf8, notUtf8 } from '../formats/text/charset.js';
import { link } from './link/linker.js';
import { RuleTable } from './link/rules.js';
import { errorOf } from './match/explain.js';
import { readItem } from './match/items.js';
import { Matcher } from './match/matcher.js';
import type { Type } from './model.js';
import { parseRules } from './syntax/parser.js';
import { badSchema } from './syntax/tree.js';

/** One rule of a schema, ready to match checked CBOR. For each item it gives the error that got furthest. */
export interface RuleChecker {
  findErrors(input: Source, isJson: boolean, mode: Mode, maxErrors: number): TagwireError[];
}

/** A CDDL schema, parsed and linked. */
export class Grammar {
  readonly #rules: RuleTable;
  readonly #types: ReadonlyMap<string, Type>;

  constructor(text: Uint8Array) {
    const source = decode(text);
    const start = { source, start: source.start };
    this.#rules = new RuleTable(parseRules(source));
    if (this.#rules.own.size === 0) throw badSchema('The schema has no rule.', start);
    this.#types = withinStack(
      () => link(this.#rules),
      () => badSchema('The rules refer to each other too deeply, or without end.', start),
    );
  }

  /** The rules that an item can be matched against. */
  get typeNames(): string[] {
    return [...this.#types.keys()];
  }

  /** The first rule, unless another is named. */
  rule(wanted?: string): RuleChecker {
    const { own } = this.#rules;
    const name = wanted ?? own.keys().next().value!;
    const type = this.#types.get(name);
    if (type !== undefined) return { findErrors: (...given) => findErrors(type, ...given) };
    const rule = own.get(name);
    if (rule === undefined) throw unknownChoice('a rule of the schema', name, [...own.keys()]);
    const message = `${excerpt(name)} is ${rule.parameters.length > 0 ? 'generic' : 'a group'}, so no item can match it. Name another rule.`;
    throw wanted === undefined ? badSchema(message, rule.place) : new TagwireError('bad-request', message);
  }
}

function decode(bytes: Uint8Array): Source {
  let text: Source;
  try {
    text = asUtf8(Source.of(bytes), undefined);
  } catch (caught) {
    throw new TagwireError('bad-schema', asTagwireError(caught).message);
  }
  const invalid = firstInvalidUtf8(text.view, text.start, text.end);
  if (invalid >= 0) throw badSchema(notUtf8(text, invalid).message, { source: text, start: invalid });
  return text;
}

function findErrors(
  type: Type,
  input: Source,
  isJson: boolean,
  mode: Mode,
  maxErrors: number,
): TagwireError[] {
  const { limits } = mode;
  const matcher = new Matcher(limits, isJson, input.length);
  const errors: TagwireError[] = [];
  for (const scanner = new Scanner(input, limits); !scanner.isDone && errors.length < maxErrors;) {
    const offset = scanner.position;
    try {
      matcher.counter.items = 0;
      const item = readItem(scanner, isJson, matcher.counter);
      const error = withinStack(
        () => {
          const found = matcher.match(type, item);
          return found && errorOf(found, limits);
        },
        () => new TagwireError('too-deep', 'The schema and the item nest too deeply together.'),
      );
      if (error !== undefined) errors.push(error);
    } catch (caught) {
      const { code, message, hint } = asTagwireError(caught);
      errors.push(new TagwireError(code, message, { offset, hint }));
      break;
    }
  }
  return locate(errors, input, mode);
}

/** Recursion follows both the schema and the data, and so has no bound that either could state. */
function withinStack<Result>(run: () => Result, overflow: () => TagwireError): Result {
  try {
    return run();
  } catch (caught) {
    throw caught instanceof RangeError && caught.message.includes('call stack') ? overflow() : caught;
  }
}
