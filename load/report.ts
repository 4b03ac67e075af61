import { cpus } from 'node:os';

export interface Target {
  readonly measure: string;
  readonly reached: number;
  readonly goal: number;
  readonly isMet: boolean;
}

export const atLeast = (measure: string, reached: number, goal: number): Target => ({
  measure,
  reached,
  goal,
  isMet: reached >= goal,
});
export const atMost = (measure: string, reached: number, goal: number): Target => ({
  measure,
  reached,
  goal,
  isMet: reached <= goal,
});

export function machine(): string {
  return `Node ${process.versions.node}, ${cpus().length} cores of ${cpus()[0]?.model.trim() ?? 'an unknown CPU'}`;
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1]!;
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

/** Three significant digits. */
export function figure(value: number): string {
  return value.toLocaleString('en', { maximumSignificantDigits: 3 });
}

/** Prints a Markdown table. */
export function printTable(
  title: string,
  header: readonly string[],
  rows: readonly (readonly (string | number)[])[],
): void {
  const cells = [
    header,
    ...rows.map((row) => row.map((cell) => (typeof cell === 'number' ? figure(cell) : cell))),
  ];
  const widths = header.map((_, column) => Math.max(3, ...cells.map((row) => row[column]!.length)));
  const line = (row: readonly string[]): string =>
    `| ${row.map((cell, column) => cell.padEnd(widths[column]!)).join(' | ')} |`;
  const rule = widths.map((width) => '-'.repeat(width));
  console.log(`\n${title}\n\n${[header, rule, ...cells.slice(1)].map(line).join('\n')}`);
}

export function printTargets(targets: readonly Target[]): void {
  const rows = targets.map(({ measure, reached, goal, isMet }) => [
    measure,
    reached,
    goal,
    isMet ? 'met' : 'MISSED',
  ]);
  printTable('Targets', ['Measure', 'Reached', 'Target', 'Verdict'], rows);
}
