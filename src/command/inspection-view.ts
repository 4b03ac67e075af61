import { quoteText } from '../core/notation/diagnostic.js';
import { abridged, escapeControls } from '../core/text/escape.js';
import { outline } from '../core/text/outline.js';
import { RECOGNITION_MEMBERS } from '../operations/inspect/recognize.js';
import type { InspectedItem, Inspection } from '../operations/inspect/report.js';
import { highlight, paint, type Style } from './color.js';
import { asFlags, describeError } from './messages.js';

const LABEL_WIDTH = 9;
const MAX_READABLE_LINES = 20;
const MAX_LINE_LENGTH = 160;
const NEXT_LINE = `\n${' '.repeat(LABEL_WIDTH)}`;
/** The members of all kinds of message, but for the two that have lines of their own. */
const OUTLINED_MEMBERS = Object.keys(RECOGNITION_MEMBERS).filter(
  (name) => name !== 'cose' && name !== 'gordian',
);

/** A report as people read it on a terminal. */
export function renderInspection(report: Inspection, hasColor = false): string {
  const styled = (style: Style, text: string): string => (hasColor ? paint(style, text) : text);
  const { size, valid, wellFormed, recognized, cose, tags, profiles, diagnostic, error } = report;
  const verdict = valid
    ? styled('green', report.notCbor ? 'well-formed, and not CBOR' : 'valid')
    : styled('red', wellFormed ? 'well-formed, but not valid' : 'not well-formed');
  const facts = {
    Format: report.alternatives ? `${report.from}, or else ${report.alternatives.join(' or ')}` : report.from,
    [report.notCbor ? 'Bytes' : 'CBOR']: `${size} bytes, ${verdict}`,
    Is: cose === undefined ? recognized : `${recognized!} (${cose.type})`,
    Headers: listed({ ...cose?.protected, ...cose?.unprotected }),
    Claims: listed(cose?.claims ?? {}),
    Digest: report.gordian?.digest,
    Content: outline(
      Object.fromEntries(Object.entries(report).filter(([name]) => OUTLINED_MEMBERS.includes(name))),
      (text) => escapeControls(abridged(text, MAX_LINE_LENGTH)),
    ).join(NEXT_LINE),
    Tags: tags.map(({ tag, name }) => (name === undefined ? tag : `${tag} (${name})`)).join(', '),
    Profiles: profiles.join(', '),
    Readable: readableLines(report.items).join(NEXT_LINE),
    Error: error && styled('red', escapeControls(describeError(error))),
    Hint: error?.hint && asFlags(error.hint),
  };
  const lines = Object.entries(facts).flatMap(([label, text]) =>
    text ? [`${styled('bold', label.padEnd(LABEL_WIDTH))}${text}`] : [],
  );
  if (report.notCbor) return `${lines.join('\n')}\n`;
  const notation = hasColor ? highlight(diagnostic) : diagnostic;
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
