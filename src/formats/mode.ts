import { DEFAULT_LIMITS } from '../core/limits.js';
import type { Profile } from '../core/profiles/table.js';
import type { CheckMode } from '../core/validity/structure.js';
import { Option } from '../kernel/abi.js';

/** Options, checked once, in the form that the converters read. */
export interface Mode extends CheckMode {
  readonly rejectsLoss: boolean;
  readonly rejectsWarnings: boolean;
  readonly bytes: 'base64url' | 'base64' | 'hex' | 'text';
  /** What has its readable form in JSON. A schema can ask for decimal fractions alone. */
  readonly interprets: 'nothing' | 'decimal-fractions' | 'all';
  readonly quotesBigints: boolean;
  readonly forcesDoubles: boolean;
  readonly isPretty: boolean;
  readonly profile: Profile | undefined;
  /** When references are replaced by their values. `where-needed` is where they would give wrong data. */
  readonly expand: 'always' | 'where-needed' | 'never';
  /** Whether they are replaced in embedded CBOR that is interpreted. An expansion of the outer item leaves those. */
  readonly expandsEmbedded: boolean;
  /** Lets everything pass that can be read, to learn whether text is well-formed. */
  readonly checksSyntaxOnly: boolean;
  /** The same settings as bits, for the kernel. */
  readonly kernelOptions: number;
  /** Whether JSON is written for people, and may not read back as the same data. */
  readonly writesReadableJson: boolean;
}

/** All modes come from here, so that they have one shape. */
export function createMode(settings: Partial<Mode>): Mode {
  const mode = {
    limits: settings.limits ?? DEFAULT_LIMITS,
    isSequence: settings.isSequence ?? false,
    keepsDuplicates: settings.keepsDuplicates ?? false,
    rejectsLoss: settings.rejectsLoss ?? false,
    rejectsWarnings: settings.rejectsWarnings ?? false,
    bytes: settings.bytes ?? 'base64url',
    interprets: settings.interprets ?? 'nothing',
    quotesBigints: settings.quotesBigints ?? false,
    forcesDoubles: settings.forcesDoubles ?? false,
    isPretty: settings.isPretty ?? false,
    profile: settings.profile,
    expand: settings.expand ?? 'never',
    expandsEmbedded: settings.expandsEmbedded ?? false,
    checksSyntaxOnly: settings.checksSyntaxOnly ?? false,
    kernelOptions: 0,
    writesReadableJson: false,
  };
  mode.kernelOptions = kernelOptionsOf(mode);
  mode.writesReadableJson = mode.interprets !== 'nothing' || mode.bytes === 'text';
  return Object.freeze(mode);
}

function kernelOptionsOf(mode: Mode): number {
  return (
    (mode.isSequence ? Option.Sequence : 0) |
    (mode.keepsDuplicates ? Option.KeepDuplicates : 0) |
    (mode.isPretty ? Option.Pretty : 0) |
    (mode.forcesDoubles ? Option.ForceDoubles : 0) |
    (mode.quotesBigints ? Option.QuoteBigints : 0) |
    (mode.bytes === 'base64' ? Option.BytesAsBase64 : 0) |
    (mode.bytes === 'hex' ? Option.BytesAsHex : 0) |
    (mode.bytes === 'text' ? Option.BytesAsText : 0) |
    (mode.interprets === 'nothing' ? 0 : Option.HandOverTags) |
    (mode.interprets === 'all' ? Option.Interpret : 0) |
    (mode.expand === 'never' ? 0 : Option.DeclineReferences)
  );
}
