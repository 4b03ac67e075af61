import { escapeControls } from '../core/text/escape.js';
import type { Fault, Refusal } from '../operations/problem.js';

export const enum Exit {
  Success = 0,
  Refused = 1,
  Misuse = 2,
}

export function say(message: string): void {
  process.stderr.write(`tagwire: ${escapeControls(message)}\n`);
}

export function sayRefusal(refusal: Refusal): void {
  for (const fault of refusal.errors ?? [refusal]) {
    say(describeFault(fault));
    if (fault.hint !== undefined && !fault.detail.includes(fault.hint)) say(`hint: ${asFlags(fault.hint)}`);
  }
}

export function describeFault(fault: Fault): string {
  return `${fault.code}${placeOf(fault)}: ${asFlags(fault.detail)}`;
}

function placeOf({ line, column, offset, path }: Fault): string {
  const places: string[] = [];
  if (line !== undefined) places.push(`line ${line}, column ${column!}`);
  else if (offset !== undefined) places.push(`byte ${offset}`);
  if (path !== undefined && path !== '') places.push(`path ${path}`);
  return places.length === 0 ? '' : ` at ${places.join(', ')}`;
}

/** Messages spell options as in a query. */
export function asFlags(text: string): string {
  return text.replace(
    /(?<=[ (]|^)(from|to|seq|duplicates|charset|stream|check|input|expand|profile|tags)=([\w-]+(?:,\w+)*)/g,
    (_, name: string, value: string) => {
      if (value === 'true' || value === 'false') return value === 'true' ? `--${name}` : `--no-${name}`;
      return `--${name} ${value}`;
    },
  );
}
