import { Grammar } from '../../cddl/grammar.js';
import { convertWithNames } from '../../cddl/names/convert.js';
import type { MatchOptions, NameOptions } from '../../cddl/options.js';
import { Validation } from '../../cddl/validation.js';
import { type Output, withOutput } from '../../core/buffers/output.js';
import type { Source } from '../../core/buffers/source.js';
import { asTagwireError, undefinedOnError, withoutOffset } from '../../core/errors.js';
import { writeInProfile } from '../../formats/cbor/profile.js';
import { type Conversion, convert, isPlainInput, type Rewrite } from '../../formats/convert.js';
import { createMode, type Mode } from '../../formats/mode.js';
import { expandingByDefault } from '../../formats/references.js';
import type { SchemaDocument } from '../../serial/document.js';
import { type CompiledSchema, compileSchema, isCddl } from './compile.js';
import type { SchemaText } from './text.js';

/** The schema of a request. Operations are given it and import only its type, so that without one no engine is loaded. */
export class RequestSchema {
  readonly isCddl: boolean;
  #compiled: CompiledSchema | undefined;

  constructor(readonly text: SchemaText) {
    this.isCddl = isCddl(text);
  }

  /** The work is put off until the first input, so that an uploaded schema costs the process that handles it. */
  get compiled(): CompiledSchema {
    return (this.#compiled ??= compileSchema(this.text));
  }

  /** Whether the rule is a group of CDDL, and so describes a whole sequence. An error of the schema is left for later. */
  isGroup(rule: string | undefined): boolean {
    return this.isCddl && undefinedOnError(() => (this.compiled as Grammar).rule(rule).isGroup) === true;
  }

  /** What finds the errors of one input. */
  checker({ rule, defaults }: MatchOptions): SchemaDocument | Validation {
    const { compiled } = this;
    return compiled instanceof Grammar ? new Validation(compiled.rule(rule), defaults) : compiled;
  }

  /** Returns the losses. */
  convert(
    input: Source,
    output: Output,
    conversion: Conversion,
    options: MatchOptions & NameOptions,
  ): number {
    const { compiled } = this;
    return compiled instanceof Grammar
      ? convertWithNames(input, output, conversion, compiled.rule(options.rule), options)
      : convert(input, output, conversionFor(compiled, conversion), rewriteBy(compiled, conversion));
  }
}

function conversionFor(schema: SchemaDocument, conversion: Conversion): Conversion {
  const { mode } = conversion;
  if (!schema.takesDecimalFractions || mode.interprets === 'all') return expandingByDefault(conversion);
  return expandingByDefault({
    ...conversion,
    mode: createMode({ ...mode, interprets: 'decimal-fractions' }),
  });
}

/** Between plain JSON and another format, the schema decides how each field is encoded. Otherwise it only checks. */
function rewriteBy(schema: SchemaDocument, conversion: Conversion): Rewrite {
  const isPlain = isPlainInput(conversion);
  const applySchema = (cbor: Source, output: Output, mode: Mode): void => {
    if (isPlain !== (conversion.to.isPlain === true)) {
      schema.rewrite(cbor, isPlain, output, mode);
      return;
    }
    const [error] = schema.findErrors(cbor, isPlain, mode, 1);
    if (error !== undefined) throw error;
    output.append(cbor.bytes, cbor.start, cbor.end);
  };
  return (cbor, output, mode) => {
    const { profile } = mode;
    if (profile === undefined) {
      applySchema(cbor, output, mode);
      return;
    }
    withOutput(mode.limits, (rewritten) => {
      applySchema(cbor, rewritten, mode);
      try {
        writeInProfile(rewritten.source(), output, mode, profile);
      } catch (caught) {
        throw withoutOffset(asTagwireError(caught));
      }
    });
  };
}
