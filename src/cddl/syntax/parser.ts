import type { Source } from '../../core/buffers/source.js';
import { excerpt } from '../../core/text/escape.js';
import { CddlCursor } from './cursor.js';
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
const NAME = /[a-z@_$](?:[\w@$.-]*[\w@$])?/iy;
const UINT = '(?:0x[\\da-f]+|0b[01]+|\\d+)';
const HEAD_NUMBER = new RegExp(UINT, 'iy');
/** In `*1 => int` the number is the key, and no bound. */
const OCCURRENCE = new RegExp(`[?+]|(${UINT})?\\*(${UINT}(?!\\w|\\s*[\\]}),=^:/.]))?`, 'iy');
const ONCE: Occurrence = { min: 1, max: 1 };
const BRACKETS = { '(': ')', '[': ']', '{': '}' } as const;

export function parseRules(source: Source): Definition[] {
  return new Parser(source).rules();
}

/** The grammar of RFC 9682, read without backtracking. */
class Parser {
  readonly #cursor: CddlCursor;
  #rule = '';
  #mentions: ExpressionOf<'name'>[] = [];
  #nesting = 0;

  constructor(source: Source) {
    this.#cursor = new CddlCursor(source);
  }

  rules(): Definition[] {
    const rules: Definition[] = [];
    for (this.#cursor.skipSpace(); !this.#cursor.isAtEnd; this.#cursor.skipSpace())
      rules.push(this.#definition());
    return rules;
  }

  #definition(): Definition {
    const cursor = this.#cursor;
    const start = cursor.position;
    this.#rule = this.#identifier('the name of a rule');
    this.#mentions = [];
    const place = this.#placeFrom(start);
    const parameters = this.#angleList(() => this.#identifier('the name of a parameter'));
    if (new Set(parameters).size < parameters.length)
      throw cursor.error('Two parameters have one name.', start);
    cursor.skipSpace();
    const operator = cursor.match(/\/{0,2}=/y)?.[0] as Definition['operator'] | undefined;
    if (operator === undefined) throw cursor.unexpected('"=", "/=" or "//="');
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

  #shortKey(key: Expression): Expression {
    if (key.kind === 'constant') return key;
    if (key.kind !== 'name' || key.args.length > 0)
      throw this.#cursor.error(
        'Only a word or a value can stand before ":". After a type, write "=>".',
        this.#cursor.position - 1,
      );
    this.#mentions.pop();
    return { ...placeOf(key), kind: 'constant', constant: { type: 'text', value: Buffer.from(key.name) } };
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
    return { kind: 'name', name: this.#identifier('a type'), args: this.#angleList(() => this.#argument()) };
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
        alternatives.at(-1)!.push(this.#entry());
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
