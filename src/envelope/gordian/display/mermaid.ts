import type { Envelope } from '../model/envelope.js';
import { Lines } from './lines.js';
import { summaryOf } from './summary.js';
import { rowsOf, shortDigest } from './tree.js';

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
