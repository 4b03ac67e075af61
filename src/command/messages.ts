import { getSystemErrorMap } from 'node:util';
import { type ErrorCode, TagwireError } from '../core/errors.js';
import { abridged, escapeControls } from '../core/text/escape.js';
import { problemOf, type SerializedError } from '../operations/problem.js';

export const enum Exit {
  Success = 0,
  Refused = 1,
  Misuse = 2,
}

const MISUSE_CODES: readonly ErrorCode[] = ['bad-request', 'bad-schema', 'bad-key', 'unsupported-media-type'];
const MAX_PATH_LENGTH = 200;

export type Say = (message: string) => void;

export function say(message: string): void {
  process.stderr.write(`tagwire: ${escapeControls(message)}\n`);
}

/** Says what went wrong, with one line for each error and one for its hint, and gives the exit status. */
export function sayFailure(caught: unknown, sayLine: Say = say): Exit {
  if (!(caught instanceof TagwireError)) {
    sayLine(caught instanceof Error ? describeSystemError(caught) : String(caught));
    return Exit.Misuse;
  }
  const problem = problemOf(caught);
  for (const error of problem.errors ?? [problem]) {
    sayLine(describeError(error));
    if (error.hint !== undefined && !error.detail.includes(error.hint))
      sayLine(`hint: ${asFlags(error.hint)}`);
  }
  return MISUSE_CODES.includes(caught.code) ? Exit.Misuse : Exit.Refused;
}

/** Node's own message starts with a code and names the system call. */
function describeSystemError({ errno, path, message }: NodeJS.ErrnoException): string {
  const [, reason] = (errno === undefined ? undefined : getSystemErrorMap().get(errno)) ?? [];
  if (reason === undefined || path === undefined) return message;
  return `${abridged(path, MAX_PATH_LENGTH)}: ${reason}`;
}

export function describeError(error: SerializedError): string {
  return `${error.code}${placeOf(error)}: ${asFlags(error.detail)}`;
}

function placeOf({ line, column, offset, path }: SerializedError): string {
  const places: string[] = [];
  if (line !== undefined) places.push(`line ${line}, column ${column!}`);
  else if (offset !== undefined) places.push(`byte ${offset}`);
  if (path !== undefined && path !== '') places.push(`path ${path}`);
  return places.length === 0 ? '' : ` at ${places.join(', ')}`;
}

/** Messages spell options as in a query. */
export function asFlags(text: string): string {
  return text.replace(
    /(?<=[ (]|^)(from|to|seq|duplicates|charset|stream|check|input|expand|profile|tags|bytes|interpret|skip|trailing|at|open|each|defaults|warnings)=([\w/-]+(?:,\w+)*)/g,
    (_, name: string, value: string) => {
      if (value === 'true' || value === 'false') return value === 'true' ? `--${name}` : `--no-${name}`;
      return `--${name} ${value}`;
    },
  );
}
