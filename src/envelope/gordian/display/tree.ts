import type { Envelope } from '../model/envelope.js';
import { childrenOf } from '../model/walk.js';
import { Lines } from './lines.js';
import { summaryOf } from './summary.js';

/** A part, and where it stands. */
export interface Row {
  readonly part: Envelope;
  readonly level: number;
  /** The index of its parent's row, or -1. */
  readonly parent: number;
  readonly role: 'subj' | 'pred' | 'obj' | undefined;
}

const TREE_TEXT_LENGTH = 40;
const DIAGRAM_TEXT_LENGTH = 20;

/** The brackets and the colour of each case in a diagram. */
const SHAPES: Readonly<Record<Envelope['kind'], readonly [open: string, close: string, color: string]>> = {
  node: ['((', '))', 'red'],
  leaf: ['[', ']', 'teal'],
  wrapped: ['[/', '\\]', 'blue'],
  assertion: ['([', '])', 'green'],
  elided: ['{{', '}}', 'gray'],
  known: ['[/', '/]', 'goldenrod'],
  encrypted: ['>', ']', 'coral'],
  compressed: ['[[', ']]', 'purple'],
};
const LINK_COLORS = { subj: 'red', pred: 'cyan', obj: 'magenta' };
const ENTITIES: Readonly<Record<string, string>> = {
  '"': '&quot;',
  '<': '&lt;',
  '>': '&gt;',
  '&': '&amp;',
  '`': '#96;',
  '#': '#35;',
  '%': '#37;',
};

/** Every part, each before its children, in the order of the encoding. */
export function rowsOf(envelope: Envelope): Row[] {
  const rows: Row[] = [];
  const add = (row: Row): void => {
    const parent = rows.push(row) - 1;
    childrenOf(row.part).forEach((part, index) => {
      const role =
        row.part.kind === 'assertion' ? (index === 0 ? 'pred' : 'obj') : index === 0 ? 'subj' : undefined;
      add({ part, level: row.level + 1, parent, role });
    });
  };
  add({ part: envelope, level: 0, parent: -1, role: undefined });
  return rows;
}

const shortDigest = ({ digest }: Envelope): string => digest.slice(0, 8);

export function shortSummary(part: Envelope): string {
  return summaryOf(part, TREE_TEXT_LENGTH);
}

/** The digest tree, with the first four bytes of each digest. */
export function tree(envelope: Envelope): string {
  const lines = new Lines();
  for (const { part, level, role } of rowsOf(envelope))
    lines.add(level, [shortDigest(part), role ?? [], shortSummary(part)].flat().join(' '));
  return lines.toString();
}

/** The digest tree as a Mermaid flowchart. */
export function mermaid(envelope: Envelope): string {
  const rows = rowsOf(envelope);
  const lines = new Lines();
  lines.add(0, "%%{ init: { 'theme': 'default', 'flowchart': { 'curve': 'basis' } } }%%\ngraph LR");
  rows.forEach(({ part, level, parent, role }, id) => {
    const [open, close] = SHAPES[part.kind];
    const label = summaryOf(part, DIAGRAM_TEXT_LENGTH).replace(/["<>&`#%]/g, (char) => ENTITIES[char]!);
    const link = parent < 0 ? '' : `${parent} ${role === undefined ? '-->' : `-- ${role} -->`} `;
    lines.add(level, `${link}${id}${open}"${label}<br>${shortDigest(part)}"${close}`);
  });
  rows.forEach(({ part }, id) => {
    lines.add(0, `style ${id} stroke:${SHAPES[part.kind][2]},stroke-width:4px`);
  });
  rows.slice(1).forEach(({ role }, link) => {
    lines.add(
      0,
      `linkStyle ${link} ${role === undefined ? '' : `stroke:${LINK_COLORS[role]},`}stroke-width:2px`,
    );
  });
  return lines.toString();
}
