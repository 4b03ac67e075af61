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

export const shortDigest = ({ digest }: Envelope): string => digest.slice(0, 8);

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
