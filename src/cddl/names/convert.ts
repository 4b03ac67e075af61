import { type Output, withOutput } from '../../core/buffers/output.js';
import type { Source } from '../../core/buffers/source.js';
import { asTagwireError, TagwireError, withoutOffset } from '../../core/errors.js';
import { MAX_BYTES } from '../../core/limits.js';
import { isReferenceTag } from '../../core/references/tags.js';
import { check, findErrors } from '../../core/validity/check.js';
import { printAnnotated } from '../../formats/annotated/print.js';
import { validateQuickly } from '../../formats/cbor/check.js';
import { cbor, cborSeq } from '../../formats/cbor/format.js';
import { writeInProfile } from '../../formats/cbor/profile.js';
import { type Conversion, convert, isPlainInput } from '../../formats/convert.js';
import { printDiagnostic } from '../../formats/diag/print.js';
import type { Format } from '../../formats/format.js';
import { Loss } from '../../formats/loss.js';
import { createMode, type Mode } from '../../formats/mode.js';
import { expandingByDefault, keepingReferences, withExpanded } from '../../formats/references.js';
import type { ChosenRule } from '../grammar.js';
import { asItems, SequenceAsArray } from '../match/sequence.js';
import type { MatchOptions, NameOptions } from '../options.js';
import { namesReferences } from '../reference-tags.js';
import { ItemNames } from './item-names.js';
import { readLiterals, writeLiterals } from './literal.js';
import { NamedJson } from './named-json.js';

/** A level of CBOR takes at most this many in exact JSON: an alternative, an encoding, and the three of a `$map`. */
const EXACT_LEVELS = 5;

/** A rule, and how it is used. */
interface Names {
  readonly rule: ChosenRule;
  readonly options: MatchOptions & NameOptions;
}

/** Converts as `convert` does, with the names of a rule that each item must match. Returns the losses. */
export function convertWithNames(
  input: Source,
  output: Output,
  given: Conversion,
  rule: ChosenRule,
  options: Names['options'],
): number {
  const names = { rule, options };
  // The items of a group's sequence are not joined in an array.
  const conversion = rule.isGroup && given.to === cbor ? { ...given, to: cborSeq } : given;
  const { to, mode } = conversion;
  if (options.exact === true && mode.writesReadableJson)
    throw new TagwireError(
      'bad-request',
      'exact=true cannot go with interpret=true or bytes=text, which only read well.',
    );
  if (isPlainInput(conversion)) return fromJson(input, output, conversion, names);
  const run = (each: Conversion): number =>
    (to.isPlain === true ? toJson : withoutJson)(input, output, each, names);
  const expanding = (): number => run(expandingByDefault(conversion));
  const keeping = (): number => run(keepingReferences(conversion));
  if (mode.expand !== 'where-needed') return run(conversion);
  if (options.exact === true && to.isPlain === true)
    return ifMismatched(output, keeping, () => withReferencesToJson(input, output, conversion, names));
  return namesReferences(rule.type) ? ifMismatched(output, expanding, keeping) : expanding();
}

function ifMismatched(output: Output, first: () => number, second: () => number): number {
  try {
    return first();
  } catch (caught) {
    const error = asTagwireError(caught);
    if (error.code !== 'schema-mismatch' && error.code !== 'cannot-expand') throw error;
    output.position = 0;
    return second();
  }
}

function toJson(input: Source, output: Output, conversion: Conversion, { rule, options }: Names): number {
  const { to, mode: asked, warnings } = conversion;
  let losses: number = Loss.None;
  const write = (data: Source, target: Output, mode: Mode): void => {
    const named = new NamedJson(rule.type, data, mode, options);
    losses = named.write(target);
    warnings?.push(...named.warnings);
  };
  // What the writer of JSON takes for a loss, the schema may put back.
  const lenient = forJson(
    {
      ...conversion,
      to: rule.isGroup ? asOneValue(to) : to,
      mode: createMode({ ...asked, rejectsLoss: false }),
    },
    options,
  );
  convert(input, output, lenient, (items, target, current) => {
    const mode = createMode({ ...current, limits: asked.limits, rejectsLoss: asked.rejectsLoss });
    inProfile(items, mode, (data) => {
      // What is not valid would not be written on the way back.
      if (options.exact === true && validateQuickly(data, mode) === undefined) check(data, mode, Infinity);
      if (!rule.isGroup) write(data, target, mode);
      else
        new SequenceAsArray(data, mode).run((array, ofArray) => {
          write(array, target, ofArray);
        });
    });
  });
  return losses;
}

/** The schema describes the expansion, and exact JSON must keep the references. So it is literal, without names. */
function withReferencesToJson(input: Source, output: Output, conversion: Conversion, names: Names): number {
  return convert(
    input,
    output,
    forJson(keepingReferences(conversion), names.options),
    (items, target, mode) => {
      checkExpansion(items, conversion, names);
      inProfile(items, mode, (data) => {
        writeLiterals(data, target, mode);
      });
    },
  );
}

function checkExpansion(items: Source, conversion: Conversion, names: Names): void {
  withExpanded(items, { ...conversion, from: cbor }, (data) => {
    check(data, conversion.mode, Infinity);
    checkMatch(data, conversion.mode, names);
  });
}

function hasReferences(items: Source, mode: Mode): boolean {
  const tags = new Set<number>();
  findErrors(items, mode, 0, 1, (tag) => tags.add(tag));
  return [...tags].some(isReferenceTag);
}

function fromJson(input: Source, output: Output, conversion: Conversion, names: Names): number {
  const { to, mode: asked, warnings } = conversion;
  const { rule, options } = names;
  const isOneValue = rule.isGroup && to.isPlain === true && !conversion.from.isSequence;
  const format = isOneValue ? asOneValue(to) : withComments(to, names);
  const reading = forJson(keepingReferences({ ...conversion, to: format }), options);
  return convert(input, output, reading, (json, target, current) => {
    const mode = createMode({ ...current, limits: asked.limits });
    withOutput(mode.limits, (read) => {
      const named = new NamedJson(rule.type, json, mode, options);
      const isLiteral =
        options.exact === true && readLiterals(json, read, mode) && hasReferences(read.source(), mode);
      if (isLiteral) checkExpansion(read.source(), conversion, names);
      else {
        read.position = 0;
        named.read(read);
      }
      const items = rule.isGroup && !isLiteral ? asItems(read.source(), mode) : read.source();
      warnings?.push(...(to.isPlain === true ? [] : named.warnings));
      inProfile(to.isPlain === true ? json : items, mode, (data) => {
        // A profile can change a value, as dCBOR does with 1.0.
        if (mode.profile !== undefined && to.isPlain !== true) checkMatch(data, mode, names);
        target.append(data.bytes, data.start, data.end);
      });
    });
  });
}

function withoutJson(input: Source, output: Output, conversion: Conversion, names: Names): number {
  return convert(
    input,
    output,
    { ...conversion, to: withComments(conversion.to, names) },
    (items, target, mode) => {
      inProfile(items, mode, (data) => {
        checkMatch(data, mode, names);
        target.append(data.bytes, data.start, data.end);
      });
    },
  );
}

function checkMatch(items: Source, mode: Mode, { rule, options }: Names): void {
  const [error] = rule.checker.findErrors(items, false, mode, 1, {
    allowsDefaults: options.defaults === 'allow',
  });
  if (error !== undefined) throw error;
}

/** Wrappers take levels of their own. */
function forJson(conversion: Conversion, { exact }: NameOptions): Conversion {
  if (exact !== true) return conversion;
  const { mode } = conversion;
  const maxDepth = Math.min(MAX_BYTES, EXACT_LEVELS * (mode.limits.maxDepth + 2));
  return { ...conversion, mode: createMode({ ...mode, limits: { ...mode.limits, maxDepth } }) };
}

function asOneValue(to: Format): Format {
  return to.isSequence
    ? to
    : {
        ...to,
        write: (value, output, mode) => to.write(value, output, createMode({ ...mode, isSequence: false })),
      };
}

function inProfile(items: Source, mode: Mode, use: (items: Source) => void): void {
  const { profile } = mode;
  if (profile === undefined) {
    use(items);
    return;
  }
  withOutput(mode.limits, (output) => {
    writeInProfile(items, output, mode, profile);
    try {
      use(output.source());
    } catch (caught) {
      throw withoutOffset(asTagwireError(caught));
    }
  });
}

function withComments(to: Format, { rule, options }: Names): Format {
  if (to.name !== 'diag' && to.name !== 'annotated') return to;
  return {
    ...to,
    write(items, output, mode): number {
      const { names } = new ItemNames(rule, options, 'key').find(items, false, mode);
      if (to.name === 'diag') printDiagnostic(items, output, mode.limits, mode.isPretty, names);
      else printAnnotated(items, output, mode.limits, names);
      return Loss.None;
    },
  };
}
