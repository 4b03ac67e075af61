import type { Reply } from '../api.js';
import { type Bytes, decodeText, encodeText, fromBase64 } from '../encoding.js';
import { counted } from '../page/dom.js';

const MAX_PAYLOAD_SHOWN = 200;
const LOSSES: Readonly<Record<string, string>> = {
  bytes: 'byte strings become text',
  tags: 'tags are dropped',
  keys: 'keys become text',
  values: 'some values become null',
};

/** What a job gave. */
export interface Output {
  readonly bytes: Bytes;
  readonly format: string;
  /** What a message that was verified or decrypted holds. */
  readonly payload?: Bytes;
  readonly notes: readonly string[];
  /** What a verification does not cover. */
  readonly caveats: readonly string[];
}

/** The members of the reports that the page acts on. */
interface Report {
  readonly tree?: string;
  readonly notation?: string;
  readonly digest?: string;
  readonly payload?: string;
  readonly content?: string;
  readonly authenticated?: boolean;
  readonly unsignedAssertions?: number;
  readonly notChecked?: readonly string[];
  readonly nitro?: { readonly debug: boolean };
  readonly documents?: readonly { readonly notChecked: readonly string[] }[];
}

export function outputOf({ bytes, headers }: Reply, format: string, job: string): Output {
  const [losses, tags] = [headers.get('tagwire-loss'), headers.get('tagwire-tags')];
  const notes = [
    ...(losses
      ? [
          `Lost in JSON: ${losses
            .split(',')
            .map((kind) => LOSSES[kind] ?? kind)
            .join('; ')}.`,
        ]
      : []),
    ...(tags ? [`Tags removed: ${tags}.`] : []),
  ];
  if (format !== 'json' || !['verify', 'decrypt', 'gordian'].includes(job))
    return { bytes, format, notes, caveats: [] };
  const report = JSON.parse(decodeText(bytes)) as Report;
  if (job === 'gordian') {
    const text = `${report.tree!}\n\n${report.notation!}\n`;
    return { bytes: encodeText(text), format: 'gordian', notes: [`Digest ${report.digest!}`], caveats: [] };
  }
  const held = report.payload ?? report.content;
  const output = { bytes, format, notes, caveats: caveatsOf(report) };
  if (held === undefined) return output;
  const payload = fromBase64(held);
  return { ...output, payload, notes: [...payloadAsText(payload), ...notes] };
}

function payloadAsText(payload: Bytes): string[] {
  const start = decodeText(payload.subarray(0, 4 * MAX_PAYLOAD_SHOWN)).slice(0, MAX_PAYLOAD_SHOWN);
  if (start === '' || /[\p{C}\ufffd]/u.test(start.replace(/\s/g, ' '))) return [];
  return [`The payload as text: ${JSON.stringify(start)}${start.length === MAX_PAYLOAD_SHOWN ? '…' : ''}`];
}

function caveatsOf(report: Report): string[] {
  const { authenticated, nitro, unsignedAssertions = 0, documents = [] } = report;
  const unchecked = [...new Set([report, ...documents].flatMap(({ notChecked = [] }) => notChecked))];
  return [
    nitro?.debug === true && 'The enclave runs in debug mode.',
    authenticated === false && 'Anyone with the recipient’s public key could have made it.',
    unsignedAssertions > 0 &&
      `The signatures do not cover ${counted(unsignedAssertions, 'other assertion')}.`,
    unchecked.length > 0 && `Not checked: ${unchecked.join(', ')}.`,
  ].filter((caveat) => caveat !== false);
}
