import { withOutput } from '../core/buffers/output.js';
import { Source } from '../core/buffers/source.js';
import { asTagwireError, type TagwireError } from '../core/errors.js';
import { checkOptions } from '../core/options/check.js';
import { type Declarations, OBJECT } from '../core/options/declare.js';
import { withReadingHint } from '../formats/hints.js';
import { lossKinds } from '../formats/loss.js';
import { FORMAT_OPTIONS, type TranscodeOptions } from '../formats/options.js';
import { conversionOf, type Transcoded } from '../formats/transcoder.js';
import { validateBytes, type ValidateOptions, type Validator, type Verdict } from '../formats/validate.js';
import { rejectWarnings, type Warning, warningKinds } from '../formats/warnings.js';
import { Grammar } from './grammar.js';
import { convertWithNames } from './names/convert.js';
import { asSequence, MATCH_OPTIONS, type MatchOptions, NAME_OPTIONS, type NameOptions } from './options.js';
import type { Feature } from './rule-checker.js';
import type { SchemaFile } from './syntax/file.js';
import { Validation } from './validation.js';

/** One of a schema's several files. Messages use its name. */
export interface CddlFile {
  readonly name: string;
  readonly text: string | Uint8Array;
}

/** What a schema needs besides its own text. */
export interface CddlSchemaOptions {
  /** What `;# import` and `;# include` can name: the text of each module, by its name without `.cddl`. */
  readonly modules?: Readonly<Record<string, string | Uint8Array>>;
  /** The rule to match where a call names none. Default the first. */
  readonly rule?: string;
}

/** The options of `validate`, and the rule to match. */
export interface CddlValidateOptions extends ValidateOptions, MatchOptions {}

/** The options of `transcode`, the rule to match, and what its JSON looks like. */
export interface CddlTranscodeOptions extends TranscodeOptions, MatchOptions, NameOptions {}

const SCHEMA_OPTIONS: Declarations<CddlSchemaOptions> = { modules: OBJECT, rule: MATCH_OPTIONS.rule };
const VALIDATE_OPTIONS = { ...FORMAT_OPTIONS, ...MATCH_OPTIONS };
const TRANSCODE_OPTIONS: Declarations<CddlTranscodeOptions> = { ...VALIDATE_OPTIONS, ...NAME_OPTIONS };

/** Whether an input is valid, and what else the schema has to say. An empty list is left out. */
export interface CddlVerdict extends Verdict {
  /** The errors of the schema that the rule never reaches, at most 100, and then the warnings about the input. */
  readonly warnings?: readonly TagwireError[];
  /** Each use of a `.feature` by an item that matches. At most 1,000. */
  readonly features?: readonly Feature[];
}

/**
 * A CDDL schema (RFC 8610, 9165, 9682 and 9741), parsed once for any number of inputs.
 *
 * @example
 * const { valid, errors } = new CddlSchema('point = [x: int, y: int]').validate(bytes);
 */
export class CddlSchema {
  readonly #grammar: Grammar;
  readonly #rule: string | undefined;

  /** Several files are read as one text. It throws `bad-schema` if the rule to match reaches an error. */
  constructor(
    text: string | Uint8Array | readonly (string | Uint8Array | CddlFile)[],
    options: CddlSchemaOptions = {},
  ) {
    checkOptions(SCHEMA_OPTIONS, options);
    const { modules = {}, rule } = options;
    const files = [text].flat().map(fileOf);
    this.#grammar = new Grammar(files.length > 0 ? files : [fileOf('')], (name) =>
      Object.hasOwn(modules, name) ? fileOf(modules[name]!) : undefined,
    );
    this.#rule = rule;
    if (rule === undefined) this.#grammar.checkFirstRule();
    else this.#grammar.rule(rule);
  }

  /** The rules that are types, and not generic. `rule` can also name a group. */
  get rules(): string[] {
    return this.#grammar.typeNames;
  }

  /** Does what `validate` of `tagwire` does, and matches each item against a rule. */
  validate(input: Uint8Array, given: CddlValidateOptions = {}): CddlVerdict {
    checkOptions(VALIDATE_OPTIONS, given);
    const { rule = this.#rule, defaults, ...options } = given;
    const validation = new Validation(this.#grammar.rule(rule), defaults);
    const validator: Validator = {
      needsValues: true,
      check: (cbor, maxErrors, { from, mode }, { isData }) =>
        isData ? validation.findErrors(cbor, from.isPlain === true, mode, maxErrors) : [],
      relocate: validation.relocate,
    };
    const reading = validation.rule.isGroup ? asSequence(options) : options;
    const verdict = validation.judge(
      (keepsReferences) =>
        validateBytes(input, keepsReferences ? { ...reading, expand: false } : reading, validator),
      options.expand === undefined,
    );
    const { features } = validation;
    const warnings = [...validation.rule.warnings, ...(verdict.warnings ?? [])];
    return { ...verdict, ...(warnings.length > 0 && { warnings }), ...(features.length > 0 && { features }) };
  }

  /**
   * Does what `transcode` of `tagwire` does, with the schema's names. Each item must match a rule.
   *
   * @example
   * const { bytes, losses } = schema.transcode(cbor, { from: 'cbor', to: 'json' });
   */
  transcode(input: Uint8Array, options: CddlTranscodeOptions): Transcoded {
    checkOptions(TRANSCODE_OPTIONS, options);
    const warnings: Warning[] = [];
    const rule = this.#grammar.rule(options.rule ?? this.#rule);
    const conversion = conversionOf(rule.isGroup ? asSequence(options) : options, warnings);
    const source = Source.of(input);
    return withOutput(conversion.mode.limits, (output) => {
      try {
        const losses = convertWithNames(source, output, conversion, rule, options);
        rejectWarnings(warnings, conversion.mode);
        return { bytes: output.copy(), losses: lossKinds(losses), warnings: warningKinds(warnings) };
      } catch (caught) {
        throw withReadingHint(asTagwireError(caught), source, conversion);
      }
    });
  }
}

function fileOf(given: string | Uint8Array | CddlFile): SchemaFile {
  return typeof given === 'object' && 'text' in given
    ? { bytes: Buffer.from(given.text), fileName: given.name }
    : { bytes: Buffer.from(given), fileName: undefined };
}
