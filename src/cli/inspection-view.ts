import { styleText } from 'node:util';
import { quoteText } from '../core/notation/diagnostic.js';
import { abridged, escapeControls } from '../core/text/escape.js';
import type { InspectedItem, Inspection } from '../operations/inspect/report.js';
import { asFlags, describeError } from './messages.js';

type Style = Parameters<typeof styleText>[0];

/** Text, bytes, a tag number, and any other scalar. */
const TOKEN = /("[^"\\]*(?:\\.[^"\\]*){0,1000}")|(\w*'[^']*')|(\d\w*(?=\())|(-?\w[\w.+-]*)/g;
const STYLES: readonly Style[] = ['green', 'yellow', 'magenta', 'cyan'];

const LABEL_WIDTH = 9;
const MAX_READABLE_LINES = 20;

/** A report as people read it on a terminal. `styleText` leaves colour out where it is not wanted. */
export function renderInspection(report: Inspection): string {
  const { size, valid, wellFormed, recognized, cose, tags, profiles, diagnostic, error } = report;
  const verdict = valid
    ? styleText('green', 'valid')
    : styleText('red', wellFormed ? 'well-formed, but not valid' : 'not well-formed');
  const facts = {
    Format: report.alternatives ? `${report.from}, or else ${report.alternatives.join(' or ')}` : report.from,
    CBOR: `${size} bytes, ${verdict}`,
    Is: cose === undefined ? recognized : `${recognized!} (${cose.type})`,
    Headers: listed({ ...cose?.protected, ...cose?.unprotected }),
    Claims: listed(cose?.claims ?? {}),
    Digest: report.gordian?.digest,
    Tags: tags.map(({ tag, name }) => (name === undefined ? tag : `${tag} (${name})`)).join(', '),
    Profiles: profiles.join(', '),
    Readable: readableLines(report.items).join(`\n${' '.repeat(LABEL_WIDTH)}`),
    Error: error && styleText('red', escapeControls(describeError(error))),
    Hint: error?.hint && asFlags(error.hint),
  };
  const lines = Object.entries(facts).flatMap(([label, text]) =>
    text ? [`${styleText('bold', label.padEnd(LABEL_WIDTH))}${text}`] : [],
  );
  const notation = diagnostic.replace(TOKEN, (token, ...groups: unknown[]) =>
    styleText(STYLES[groups.findIndex(Boolean)]!, token),
  );
  return `${notation}${report.abridged || !wellFormed ? ' …' : ''}\n\n${lines.join('\n')}\n`;
}

function readableLines(items: readonly InspectedItem[]): string[] {
  const lines = items.flatMap(({ path, offset, readable, text }) => {
    const shown = text === undefined ? readable : quoteText(text);
    if (shown === undefined) return [];
    return escapeControls(path === '' ? shown : `${abridged(path ?? `byte ${offset}`)}: ${shown}`);
  });
  const rest = lines.length - MAX_READABLE_LINES;
  return rest > 0 ? [...lines.slice(0, MAX_READABLE_LINES), `and ${rest} more`] : lines;
}

function listed(members: Readonly<Record<string, string>>): string {
  return escapeControls(
    Object.entries(members)
      .map((member) => abridged(member.join(': ')))
      .join(', '),
  );
}
