import type { Problem } from '../api.js';
import type { Reading } from '../input/reading.js';
import { listed } from '../jobs/validation.js';
import type { Output } from '../output/output.js';
import { counted } from '../page/dom.js';

export interface Verdict {
  readonly tone: 'good' | 'bad' | 'neutral';
  readonly headline: string;
  readonly summary: string;
  readonly errors: readonly Problem[];
  /** The job that suits what the input is. */
  readonly nextJob?: string | undefined;
}

const FAILURES: Readonly<Record<string, string>> = {
  convert: 'Cannot be converted',
  wrap: 'Cannot be wrapped',
  unwrap: 'Cannot be unwrapped',
  verify: 'Not verified',
  decrypt: 'Not decrypted',
  key: 'No key can be read',
  gordian: 'Not a Gordian Envelope',
};
const SUCCESSES: Readonly<Record<string, string>> = { verify: 'Verified', decrypt: 'Decrypted' };
const NEXT_JOBS: Readonly<Record<string, string>> = {
  COSE: 'verify',
  CWT: 'verify',
  mdoc: 'verify',
  'Nitro attestation': 'verify',
  WebAuthn: 'key',
  'COSE key': 'key',
  'Gordian Envelope': 'gordian',
};

const WARNINGS: Readonly<Record<string, string>> = {
  'other-format': 'The format is a guess: choose it under “From”.',
  'ignored-bytes': 'Bytes at the end were ignored: clear “Ignore trailing bytes” to read them.',
  'other-alternative':
    'In JSON, two alternatives of the schema look alike: choose “JSON that comes back exactly”, in both directions.',
  encoding:
    'This JSON converts back to other bytes: choose “JSON that comes back exactly”, in both directions.',
  rounded: 'A number was rounded to the width of float that the schema allows.',
};

/** A verdict with a warning is never green. */
export function withWarnings(verdict: Verdict, warnings: readonly string[]): Verdict {
  if (warnings.length === 0) return verdict;
  const summary = [verdict.summary, ...warnings.map((kind) => WARNINGS[kind] ?? kind)].join(' ');
  if (verdict.tone === 'bad') return { ...verdict, summary };
  return { ...verdict, tone: 'neutral', headline: `${verdict.headline}, with a warning`, summary };
}

/** A job that could not run has neither an output nor a problem. */
export function verdictOf(
  reading: Reading,
  inputErrors: readonly Problem[],
  { output, problem }: { readonly output?: Output; readonly problem?: Problem },
): Verdict {
  const { settings, report } = reading;
  const { job } = settings;
  const summary = summaryOf(reading);
  // PEM and DER are keys, though they are not CBOR.
  if (job === 'key' && !report.wellFormed) {
    return output === undefined
      ? { tone: 'bad', headline: FAILURES.key!, summary: '', errors: listed(problem) }
      : { tone: 'good', headline: 'Key converted', summary: 'The input is a key, and not CBOR.', errors: [] };
  }
  const lacksKey = job in SUCCESSES && settings.keys === '' && (job === 'decrypt' || settings.anchors === '');
  if (inputErrors.length > 0) {
    const headline =
      headlineOf(inputErrors[0]!, reading) ?? (report.wellFormed ? 'Not valid' : 'Not well-formed');
    return { tone: 'bad', headline, summary, errors: inputErrors };
  }
  if (problem?.code === 'verification-failed' && lacksKey)
    return { tone: 'neutral', headline: `${FAILURES[job]!} yet: paste a key`, summary, errors: [] };
  if (problem !== undefined)
    return {
      tone: 'bad',
      headline: headlineOf(problem, reading) ?? FAILURES[job]!,
      summary,
      errors: listed(problem),
    };
  if (job in SUCCESSES) {
    return output === undefined
      ? { tone: 'bad', headline: FAILURES[job]!, summary, errors: [] }
      : {
          tone: 'good',
          headline: SUCCESSES[job]!,
          summary: [...output.caveats, summary].join(' '),
          errors: [],
        };
  }
  const nextJob = nextJobOf(reading);
  const isUnverified = ![undefined, 'COSE key', 'Gordian Envelope'].includes(report.recognized);
  return {
    tone: isUnverified ? 'neutral' : 'good',
    headline: validHeadline(reading) + (isUnverified ? ', but not verified' : ''),
    summary,
    errors: [],
    nextJob: nextJob === job ? undefined : nextJob,
  };
}

function headlineOf({ code }: Problem, { settings }: Reading): string | undefined {
  if (code === 'bad-schema') return 'The schema has an error';
  if (code === 'schema-mismatch' && settings.schema !== '') return 'Does not match the schema';
  return code === 'profile-violation' ? 'Does not meet the profile' : undefined;
}

function validHeadline({ settings: { schema, profile }, report }: Reading): string {
  if (report.notCbor === true) return 'Well-formed';
  const checks = [schema !== '' && 'matches the schema', profile !== '' && `meets ${profile}`].filter(
    Boolean,
  );
  return checks.length === 0 ? 'Valid' : `Valid: ${checks.join(' and ')}`;
}

function nextJobOf({ report: { recognized = '', notCbor, cose } }: Reading): string | undefined {
  if (notCbor === true) return undefined;
  return cose?.type?.startsWith('encrypt') === true ? 'decrypt' : NEXT_JOBS[recognized];
}

function summaryOf({ report, options: { from } }: Reading): string {
  const { size, recognized, profiles, abridged, alternatives, notCbor } = report;
  if (notCbor === true) return `${counted(size, 'byte')} of ${recognized!} data, which is not CBOR.`;
  if (size === 0) return `Read as ${from}.`;
  return [
    `Read as ${from}: ${counted(size, 'byte')} of CBOR${recognized === undefined ? '' : `, ${recognized}`}.`,
    alternatives && `It could also be ${alternatives.join(' or ')}.`,
    profiles.length > 0 && `Its encoding meets ${profiles.join(', ')}.`,
    abridged && 'The tree holds at most the first 10,000 items.',
  ]
    .filter(Boolean)
    .join(' ');
}
