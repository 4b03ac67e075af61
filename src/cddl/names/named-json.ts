import { type Output, withOutput } from '../../core/buffers/output.js';
import type { Source } from '../../core/buffers/source.js';
import { amend, asTagwireError, TagwireError, withoutOffset } from '../../core/errors.js';
import { pathsIn } from '../../core/notation/path.js';
import { abridged, escapeControls } from '../../core/text/escape.js';
import { findErrors } from '../../core/validity/check.js';
import { locate } from '../../core/validity/structure.js';
import { Kind } from '../../core/wire/constants.js';
import { validateQuickly } from '../../formats/cbor/check.js';
import { json } from '../../formats/json/format.js';
import { Loss, lossKinds } from '../../formats/loss.js';
import { createMode, type Mode } from '../../formats/mode.js';
import type { Warning } from '../../formats/warnings.js';
import { Budget } from '../match/budget.js';
import { Document, type Item } from '../match/document.js';
import { errorOf } from '../match/explain.js';
import { matchError } from '../match/match-error.js';
import { Matcher } from '../match/matcher.js';
import { NO_MATCH } from '../match/plan.js';
import type { Type } from '../model.js';
import type { MatchOptions, NameOptions } from '../options.js';
import { matchingItems } from '../rule-checker.js';
import type { Choice } from './choice.js';
import { Differences, isSame } from './differences.js';
import { invalidityError, mismatchError } from './errors.js';
import { ExactReader } from './exact-reader.js';
import { ExactWriter } from './exact-writer.js';
import { namingOf } from './naming.js';
import { type Attempt, type Context, Reader } from './reader.js';
import { Leniency } from './scalars.js';
import { type KeepsTag, Writer } from './writer.js';

/** An item may be read twice, checked, and compared, so the budget is that of a longer input. */
const PASSES = 4;
const LENIENCIES = [Leniency.None, Leniency.Spelling, Leniency.Rounding];
const MAX_PATH_LENGTH = 80;

const SENTENCES = {
  ambiguous: [
    'other-alternative',
    'fits several alternatives of the schema, and the first was taken; exact=true, in both directions, keeps them apart',
  ],
  rivalled: [
    'other-alternative',
    'may come back from this JSON as another alternative of the schema; exact=true, in both directions, keeps it',
  ],
  reencoded: [
    'encoding',
    'will come back from this JSON as the same data in other bytes; exact=true, in both directions, keeps them',
  ],
  rounded: [
    'rounded',
    'was rounded to the width of float that the schema allows; give a number that it holds exactly',
  ],
} as const;

/** What would not come back from the JSON of one item, and where. */
type Lost = Pick<Differences, 'losses' | 'offsets'>;

/** Converts the items of one input between CBOR and named JSON, which comes and goes as plain CBOR. */
export class NamedJson {
  /** One of each kind. */
  readonly warnings: Warning[] = [];
  readonly #context: Context;
  readonly #choice: Choice;
  readonly #document: Document;

  constructor(
    readonly type: Type,
    readonly input: Source,
    readonly mode: Mode,
    { defaults, names, exact = false }: MatchOptions & NameOptions,
  ) {
    const budget = new Budget(mode.limits, PASSES * input.length);
    const naming = namingOf(type, {
      usesAllNames: names === 'all',
      isExact: exact,
      quotesBigints: mode.quotesBigints,
    });
    const ofItem = createMode({
      ...mode,
      isSequence: false,
      isPretty: false,
      rejectsLoss: false,
      expand: 'never',
    });
    this.#context = { matcher: new Matcher(budget, defaults === 'allow'), naming, mode: ofItem };
    this.#choice = naming.choiceOf(type);
    this.#document = new Document(input, false, budget);
  }

  /** Writes the CBOR for each item of the input. */
  read(output: Output): void {
    const { input, mode } = this;
    try {
      for (let offset = input.start; offset < input.end;) {
        const read = this.#readValid({ document: this.#document, offset }, output, true);
        if (read instanceof TagwireError) throw read;
        const { ambiguous, rounded } = read.reader.notes;
        if (ambiguous !== undefined) this.#warn('ambiguous', ambiguous);
        if (rounded !== undefined) this.#warn('rounded', rounded);
        offset = read.end;
      }
    } catch (caught) {
      const error = asTagwireError(caught);
      throw error.offset === undefined ? error : locate([error], input, mode)[0]!;
    }
  }

  /** Writes each item of the input with its names, and returns the losses. */
  write(output: Output): number {
    const { matcher, naming } = this.#context;
    let losses: number = Loss.None;
    for (const item of matchingItems(this.type, matcher, this.#document, this.mode)) {
      if (naming.style.isExact)
        new ExactWriter(this.#context, output).run(this.#choice, item.document, item.offset);
      else losses |= this.#writePlain(item, output);
    }
    return losses;
  }

  /** Only if the writer has a doubt is the JSON read back, to find the losses. */
  #writePlain(item: Item, output: Output): number {
    const { document, offset } = item;
    const start = output.position;
    const writer = new Writer(this.#context, output);
    const end = writer.run(this.#choice, document, offset);
    const isSure = writer.doubts === 0 && !this.mode.writesReadableJson;
    if (isSure && !(writer.hasTagRule && this.#invalidity(document.source.range(offset, end)))) {
      if (writer.reencodedAt !== undefined) this.#warn('reencoded', writer.reencodedAt);
      return Loss.None;
    }
    let lost = this.#compare(item, output.source(start), writer.losses);
    if (lost !== undefined && lost.losses !== Loss.None && writer.hasTagChoice) {
      output.position = start;
      new Writer(this.#context, output, this.#keepsTagIn(output)).run(this.#choice, document, offset);
      lost = this.#compare(item, output.source(start), writer.losses);
    }
    if (lost === undefined) return Loss.None;
    const rivalled = lost.offsets.find((each) => writer.rivalled.has(each));
    if (rivalled !== undefined) this.#warn('rivalled', rivalled);
    if (lost.losses === Loss.None || writer.reencodedAt !== undefined)
      this.#warn('reencoded', writer.reencodedAt ?? offset);
    if (lost.losses !== Loss.None && this.mode.rejectsLoss) throw this.#lossy(lost);
    return lost.losses;
  }

  /** Leaves the CBOR in the output, unless it gives an error. Only an error that is wanted says much. */
  #readValid(item: Item, output: Output, explains: boolean): { reader: Reader; end: number } | TagwireError {
    const { matcher, mode } = this.#context;
    const [choice, start] = [this.#choice, output.position];
    for (const checksTags of [false, true]) {
      const read = this.#readLeniently(item, output, checksTags, choice);
      if (read === undefined) break;
      const cbor = { document: new Document(output.source(start), false, matcher.budget), offset: start };
      const invalid = this.#invalidity(cbor.document.source);
      const isMatch =
        invalid === undefined && (!read.reader.needsMatching || matcher.accepts(choice.type, cbor));
      if (isMatch) return read;
      const error =
        invalid === undefined
          ? errorOf(matcher.explain(choice.type, cbor), mode.limits)
          : invalidityError(invalid);
      output.position = start;
      if (checksTags || invalid === undefined) return amend(error, { offset: item.offset, path: undefined });
    }
    if (!explains) return new TagwireError('schema-mismatch', 'The JSON does not come back.');
    const reader = this.#readerOf(item, output, { leniency: Leniency.Rounding, checksTags: true, explains });
    reader.run(choice, item.offset);
    output.position = start;
    return mismatchError(reader.error ?? matchError('mismatch', item, choice.type), reader);
  }

  #readLeniently(
    item: Item,
    output: Output,
    checksTags: boolean,
    choice: Choice,
  ): { reader: Reader; end: number } | undefined {
    const start = output.position;
    for (const leniency of LENIENCIES) {
      const reader = this.#readerOf(item, output, { leniency, checksTags, explains: false });
      const end = reader.run(choice, item.offset);
      if (end !== NO_MATCH) return { reader, end };
      output.position = start;
    }
    return undefined;
  }

  #readerOf({ document }: Item, output: Output, attempt: Attempt): Reader {
    return new (this.#context.naming.style.isExact ? ExactReader : Reader)(
      this.#context,
      document,
      output,
      attempt,
    );
  }

  #invalidity(item: Source): TagwireError | undefined {
    const { mode } = this.#context;
    return validateQuickly(item, mode) === undefined ? findErrors(item, mode, Infinity, 1)[0] : undefined;
  }

  /** Undefined if the same bytes come back. */
  #compare(item: Item, named: Source, knownLosses: number): Lost | undefined {
    return this.#readBack(named, (parsed, output) => {
      if (this.#readValid(parsed, output, false) instanceof TagwireError)
        return { losses: knownLosses || Loss.Values, offsets: [item.offset] };
      const back = { document: new Document(output.source(), false, item.document.budget), offset: 0 };
      if (isSame(item, back)) return undefined;
      const differences = new Differences();
      this.#context.matcher.tasks.run(differences.compare(item, back));
      return differences;
    });
  }

  #keepsTagIn(written: Output): KeepsTag {
    return (choice, start, tag) =>
      this.#readBack(written.source(start), (parsed, output) => {
        if (this.#readLeniently(parsed, output, true, choice) === undefined) return true;
        const back = new Document(output.source(), false, parsed.document.budget);
        return back.kindAt(0) === Kind.Tag && back.argumentAt(0) === tag;
      });
  }

  #readBack<Result>(named: Source, use: (parsed: Item, output: Output) => Result): Result {
    const { mode, matcher } = this.#context;
    return withOutput(mode.limits, (parsed) =>
      withOutput(mode.limits, (output) => {
        try {
          json.write(named, output, mode);
          json.read(output.source(), parsed, mode);
        } catch (caught) {
          throw withoutOffset(asTagwireError(caught));
        }
        output.position = 0;
        return use({ document: new Document(parsed.source(), false, matcher.budget), offset: 0 }, output);
      }),
    );
  }

  #warn(what: keyof typeof SENTENCES, offset: number): void {
    const [code, sentence] = SENTENCES[what];
    if (this.warnings.some((known) => known.code === code)) return;
    const path = pathsIn(this.input, this.mode.limits, this.mode.isSequence).pathAt(offset);
    this.warnings.push({
      code,
      detail: `The value${path ? ` at ${escapeControls(abridged(path, MAX_PATH_LENGTH))}` : ''} ${sentence}.`,
    });
  }

  #lossy({ losses, offsets: [offset] }: Lost): TagwireError {
    const message = `This item would not come back from JSON as it is. The loss is of ${lossKinds(losses).join(' and ')}.`;
    const hint =
      'The schema leaves it open, or has alternatives that look alike in JSON. exact=true and to=diag keep everything.';
    return locate([new TagwireError('lossy', message, { offset, hint })], this.input, this.mode)[0]!;
  }
}
