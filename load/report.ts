import { cpus } from 'node:os';

export interface Target {
  readonly measure: string;
  /** NaN if it could not be measured reliably. */
  readonly reached: number;
  readonly goal: number;
  readonly verdict: 'met' | 'missed' | 'inconclusive';
}

/** A measurement whose rounds differ by this factor is taken again, and after `MAX_ATTEMPTS` is not quoted. */
const MAX_SWING = 1.5;
export const MAX_ATTEMPTS = 8;

function target(measure: string, reached: number, goal: number, isMet: boolean): Target {
  return {
    measure,
    reached,
    goal,
    verdict: Number.isNaN(reached) ? 'inconclusive' : isMet ? 'met' : 'missed',
  };
}

export const atLeast = (measure: string, reached: number, goal: number): Target =>
  target(measure, reached, goal, reached >= goal);
export const atMost = (measure: string, reached: number, goal: number): Target =>
  target(measure, reached, goal, reached <= goal);

/** Whether rounds agree. Of five or more, the fastest and the slowest may be outliers. */
export function isSteady(rounds: readonly number[]): boolean {
  const sorted = rounds.toSorted((a, b) => a - b);
  const outliers = rounds.length < 5 ? 0 : 1;
  return sorted.at(-1 - outliers)! < MAX_SWING * sorted[outliers]!;
}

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
  return Number.isNaN(value) ? 'unsteady' : value.toLocaleString('en', { maximumSignificantDigits: 3 });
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

/** Prints the targets, and sets the exit status: 1 after a miss, else 2 if one is inconclusive. */
export function reportTargets(targets: readonly Target[]): void {
  const rows = targets.map(({ measure, reached, goal, verdict }) => [
    measure,
    reached,
    goal,
    verdict === 'met' ? verdict : verdict.toUpperCase(),
  ]);
  if (rows.length > 0) printTable('Targets', ['Measure', 'Reached', 'Target', 'Verdict'], rows);
  const verdicts = new Set(targets.map(({ verdict }) => verdict));
  process.exitCode = verdicts.has('missed') ? 1 : verdicts.has('inconclusive') ? 2 : 0;
}
