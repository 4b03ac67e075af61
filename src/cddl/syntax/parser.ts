import type { Source } from '../../core/buffers/source.js';
import { asTagwireError, type TagwireError } from '../../core/errors.js';
import { excerpt } from '../../core/text/escape.js';
import { CddlSchemaError } from '../errors.js';
import { CddlCursor } from './cursor.js';
import { nextRuleStart } from './outline.js';
import {
  type Argument,
  CONTROLS,
  type Definition,
  type Expression,
  type ExpressionOf,
  type Form,
  type Occurrence,
  type Place,
  placeOf,
  type WrittenEntry,
} from './tree.js';

const MAX_NESTING = 200;
const MAX_SYNTAX_ERRORS = 1000;
const NAME = /[a-z@_$](?:[\w@$.-]*[\w@$])?/iy;
const UINT = '(?:0x[\\da-f]+|0b[01]+|\\d+)';
const HEAD_NUMBER = new RegExp(UINT, 'iy');
/** It only looks ahead. */
const NAME_IN_COMMENT = /(?=[ \t]*(?:,[ \t]*)?;+[ \t]*([A-Za-z_@$][\w@$.-]*(?<![.-]))[ \t]*(?:[\r\n]|$))/y;
/** In `*1 => int` the number is the key, and no bound. */
const OCCURRENCE = new RegExp(`[?+]|(${UINT})?\\*(${UINT}(?!\\w|\\s*[\\]}),=^:/.]))?`, 'iy');
const ONCE: Occurrence = { min: 1, max: 1 };
const BRACKETS = { '(': ')', '[': ']', '{': '}' } as const;

/** Gives the name that a rule of a module has where it is imported. */
export type Rename = (name: string) => string;

const SAME_NAME: Rename = (name) => name;

/** The grammar of RFC 9682, read without backtracking. */
export class Parser {
  readonly #cursor: CddlCursor;
  #rule = '';
  #parameters: readonly string[] = [];
  #hasHead = false;
  #rename = SAME_NAME;
  #mentions: ExpressionOf<'name'>[] = [];
  #nesting = 0;

  constructor(source: Source) {
    this.#cursor = new CddlCursor(source);
  }

  /** After an error it goes on at the next rule. */
  rules(): Definition[] {
    const cursor = this.#cursor;
    const rules: Definition[] = [];
    const errors: TagwireError[] = [];
    let previous: Definition | undefined;
    for (cursor.skipSpace(); !cursor.isAtEnd; cursor.skipSpace()) {
      const start = cursor.position;
      try {
        rules.push((previous = this.#definition()));
      } catch (caught) {
        const error = asTagwireError(caught);
        if (errors.push(error) === MAX_SYNTAX_ERRORS) throw new CddlSchemaError(errors);
        // What is no rule's head may as well be the rest of the rule before it.
        if (!this.#hasHead && previous !== undefined) rules.push(broken(previous.place, error));
        if (this.#rule !== '') rules.push(broken(this.#placeFrom(start), error));
        else if (previous === undefined) throw error;
        previous = rules.at(-1);
        cursor.position = nextRuleStart(cursor.text, start);
      }
    }
    return rules;
  }

  /** One of the definitions of `rules`, with other names for the rules in it. */
  renamed(definition: Definition, rename: Rename): Definition {
    const { place, error, body } = definition;
    const renamedPlace = { ...place, rule: rename(place.rule) };
    if (error !== undefined) return broken(renamedPlace, error);
    // The alias that a directive makes has no text to read again.
    if (body.kind === 'name' && body.start === place.start) {
      const target = { ...body, name: rename(body.name) };
      return { ...definition, place: renamedPlace, body: target, mentions: [target] };
    }
    this.#cursor.position = place.start - place.source.start;
    return this.#definition(rename);
  }

  #definition(rename: Rename = SAME_NAME): Definition {
    const cursor = this.#cursor;
    const start = cursor.position;
    this.#rename = rename;
    this.#rule = '';
    this.#hasHead = false;
    this.#nesting = 0;
    this.#rule = rename(this.#identifier('the name of a rule'));
    this.#mentions = [];
    const place = this.#placeFrom(start);
    const parameters = this.#angleList(() => this.#identifier('the name of a parameter'));
    if (new Set(parameters).size < parameters.length)
      throw cursor.error('Two parameters have one name.', start);
    cursor.skipSpace();
    const operator = cursor.match(/\/{0,2}=/y)?.[0] as Definition['operator'] | undefined;
    if (operator === undefined) throw cursor.unexpected('"=", "/=" or "//="');
    this.#hasHead = true;
    this.#parameters = parameters;
    cursor.skipSpace();
    const bodyStart = cursor.position;
    const body = operator === '/=' ? this.#type() : this.#simplest(bodyStart, [[this.#entry()]]);
    return { place, parameters, operator, body, mentions: this.#mentions };
  }

  #entry(): WrittenEntry {
    const cursor = this.#cursor;
    const occurrence = this.#occurrence();
    cursor.skipSpace();
    const start = cursor.position;
    const first = this.#operation();
    if (cursor.after(/:/y) !== undefined)
      return { ...occurrence, key: this.#shortKey(first), isCut: true, value: this.#type() };
    const isCut = cursor.after(/\^/y) !== undefined;
    if (isCut) cursor.expect('=>');
    if (isCut || cursor.after(/=>/y) !== undefined)
      return { ...occurrence, key: first, isCut, value: this.#type() };
    return { ...occurrence, key: undefined, isCut, value: this.#choice(start, first) };
  }

  #nameInComment(): string | undefined {
    return this.#cursor.match(NAME_IN_COMMENT)?.[1];
  }

  #shortKey(key: Expression): Expression {
    if (key.kind === 'constant') return key;
    if (key.kind !== 'name' || key.args.length > 0)
      throw this.#cursor.error(
        'Only a word or a value can stand before ":". After a type, write "=>".',
        this.#cursor.position - 1,
      );
    this.#mentions.pop();
    const value = Buffer.from(key.source.buffer(key.start, key.end));
    return { ...placeOf(key), kind: 'constant', constant: { type: 'text', value } };
  }

  #occurrence(): Occurrence {
    const match = this.#cursor.match(OCCURRENCE);
    if (match === null) return ONCE;
    if (match[0] === '?') return { min: 0, max: 1 };
    const [min, max] = [match[0] === '+' ? 1 : Number(match[1] ?? 0), Number(match[2] ?? Infinity)];
    if (min > max) throw this.#cursor.error('The lower bound is above the upper one.', match.index);
    return { min, max };
  }

  #type(): Expression {
    this.#cursor.skipSpace();
    return this.#choice(this.#cursor.position, this.#operation());
  }

  #choice(start: number, first: Expression): Expression {
    const alternatives = [first];
    while (this.#cursor.after(/\/(?![/=])/y) !== undefined) alternatives.push(this.#operation());
    return alternatives.length === 1 ? first : this.#node(start, { kind: 'choice', alternatives });
  }

  #operation(): Expression {
    const cursor = this.#cursor;
    cursor.skipSpace();
    const start = cursor.position;
    const left = this.#operand();
    const dots = cursor.after(/\.{1,3}/y);
    if (dots === undefined) return left;
    if (dots !== '.')
      return this.#node(start, { kind: 'range', low: left, high: this.#operand(), isOpen: dots === '...' });
    const dot = cursor.position - 1;
    const name = this.#identifier('the name of a control');
    const control = CONTROLS.find((known) => known === name);
    if (control === undefined)
      throw cursor.error(`The control ${excerpt(`.${name}`)} is not supported.`, dot);
    const operation = this.#node(start, {
      kind: 'control',
      control,
      target: left,
      controller: this.#operand(),
    });
    if (cursor.after(/(?=\.)/y) !== undefined)
      throw cursor.error('A second operator needs parentheses around the first.');
    return operation;
  }

  #operand(): Expression {
    const cursor = this.#cursor;
    cursor.skipSpace();
    if (++this.#nesting > MAX_NESTING) throw cursor.error(`Nesting passes ${MAX_NESTING} levels.`);
    const operand = cursor.sees(/\(/y) ? this.#group('(') : this.#node(cursor.position, this.#form());
    this.#nesting--;
    if (operand.kind === 'name' && this.#mentions.at(-1) !== operand) this.#mentions.push(operand);
    return operand;
  }

  #form(): Form {
    const cursor = this.#cursor;
    const constant = cursor.constant();
    if (constant !== undefined) return { kind: 'constant', constant };
    if (cursor.sees(/\[/y)) return { kind: 'array', content: this.#group('[') };
    if (cursor.sees(/\{/y)) return { kind: 'map', content: this.#group('{') };
    if (cursor.take('~')) return { kind: 'unwrap', content: this.#operand() };
    if (cursor.take('&')) return { kind: 'enumeration', content: this.#operand() };
    if (cursor.take('#')) return this.#representation();
    const written = this.#identifier('a type');
    const name = this.#parameters.includes(written) ? written : this.#rename(written);
    return { kind: 'name', name, args: this.#angleList(() => this.#argument()) };
  }

  #argument(): Argument {
    const before = this.#mentions.length;
    const expression = this.#type();
    return { expression, mentions: new Set(this.#mentions.slice(before).map(({ name }) => name)) };
  }

  #representation(): Form {
    const cursor = this.#cursor;
    const start = cursor.position - 1;
    const digit = cursor.match(/\d/y)?.[0];
    const major = digit === undefined ? undefined : Number(digit);
    if (major === undefined) return { kind: 'major', major, info: undefined };
    if (major > 7) throw cursor.error('The major types are 0 to 7.', start);
    const number = cursor.match(/\.(?=[\d<])/y) === null ? undefined : this.#headNumber();
    if (major === 6) {
      const any: Form = { kind: 'major', major: undefined, info: undefined };
      return { kind: 'tag', number, content: cursor.sees(/\(/y) ? this.#group('(') : this.#node(start, any) };
    }
    if (number === undefined) return { kind: 'major', major, info: undefined };
    if (major === 7) return { kind: 'simple', number };
    if (number.kind !== 'constant' || number.constant.type !== 'integer' || number.constant.value > 31n)
      throw cursor.error('The additional information must be a number from 0 to 31.', start);
    return { kind: 'major', major, info: Number(number.constant.value) };
  }

  #headNumber(): Expression {
    const cursor = this.#cursor;
    const start = cursor.position;
    if (!cursor.take('<')) {
      const value = BigInt(cursor.match(HEAD_NUMBER)![0]);
      return this.#node(start, { kind: 'constant', constant: { type: 'integer', value } });
    }
    const type = this.#type();
    cursor.expect('>');
    return type;
  }

  #group(opening: keyof typeof BRACKETS): Expression {
    const cursor = this.#cursor;
    const start = cursor.position++;
    const alternatives: WrittenEntry[][] = [[]];
    let hasComma = false;
    for (cursor.skipSpace(); !cursor.take(BRACKETS[opening]); cursor.skipSpace()) {
      if (cursor.take('//')) {
        alternatives.push([]);
      } else if (cursor.isAtEnd || cursor.sees(/[\]})=]/y)) {
        throw cursor.unexpected(`an entry or "${BRACKETS[opening]}"`);
      } else {
        alternatives.at(-1)!.push({ ...this.#entry(), comment: this.#nameInComment() });
        hasComma = cursor.after(/,/y) !== undefined;
      }
    }
    if (opening === '(' && !hasComma) return this.#simplest(start, alternatives);
    return this.#node(start, { kind: 'group', alternatives });
  }

  /** One entry with nothing around it stands for itself, and so may be a type. */
  #simplest(start: number, alternatives: WrittenEntry[][]): Expression {
    const [only, ...others] = alternatives.flat();
    const isBare = only !== undefined && only.key === undefined && only.min === 1 && only.max === 1;
    if (isBare && others.length === 0 && alternatives.length === 1) return only.value;
    return this.#node(start, { kind: 'group', alternatives });
  }

  #angleList<Member>(read: () => Member): Member[] {
    const cursor = this.#cursor;
    const members: Member[] = [];
    if (!cursor.take('<')) return members;
    do {
      cursor.skipSpace();
      members.push(read());
    } while (cursor.after(/,/y) !== undefined);
    cursor.expect('>');
    return members;
  }

  #identifier(expected: string): string {
    const name = this.#cursor.match(NAME)?.[0];
    if (name === undefined) throw this.#cursor.unexpected(expected);
    return name;
  }

  #node(start: number, form: Form): Expression {
    return Object.assign(this.#placeFrom(start), form);
  }

  #placeFrom(start: number): Place {
    const { source, position } = this.#cursor;
    return { source, start: source.start + start, end: source.start + position, rule: this.#rule };
  }
}

function broken(place: Place, error: TagwireError): Definition {
  const body: Expression = { ...place, kind: 'choice', alternatives: [] };
  return { place, parameters: [], operator: '=', body, mentions: [], error };
}
