import { styleText } from 'node:util';
import { abridged, escapeControls } from '../core/text/escape.js';
import type { Inspection } from '../operations/inspect/report.js';
import { asFlags, describeError } from './messages.js';

type Style = Parameters<typeof styleText>[0];

/** Text, bytes, a tag number, and any other scalar. */
const TOKEN = /("[^"\\]*(?:\\.[^"\\]*){0,1000}")|(\w*'[^']*')|(\d\w*(?=\())|(-?\w[\w.+-]*)/g;
const STYLES: readonly Style[] = ['green', 'yellow', 'magenta', 'cyan'];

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
    Error: error && styleText('red', escapeControls(describeError(error))),
    Hint: error?.hint && asFlags(error.hint),
  };
  const lines = Object.entries(facts).flatMap(([label, text]) =>
    text ? [`${styleText('bold', label.padEnd(9))}${text}`] : [],
  );
  const notation = diagnostic.replace(TOKEN, (token, ...groups: unknown[]) =>
    styleText(STYLES[groups.findIndex(Boolean)]!, token),
  );
  return `${notation}${report.abridged || !wellFormed ? ' …' : ''}\n\n${lines.join('\n')}\n`;
}

function listed(members: Readonly<Record<string, string>>): string {
  return escapeControls(
    Object.entries(members)
      .map((member) => abridged(member.join(': ')))
      .join(', '),
  );
}
