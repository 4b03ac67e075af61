import type { Operation } from './operation.js';
import type { Problem } from './problem.js';

const READING_OPTION = /\b(seq|skip|trailing|duplicates)=/;

/** The hint of a problem, made to suit the operation: it must not lead to an option that this one lacks. */
export function fittingHint(
  { code, hint }: Problem,
  { options, requestObject }: Operation,
): string | undefined {
  const named = READING_OPTION.exec(hint ?? '')?.[1];
  const usable = named === undefined || named in options.properties ? hint : undefined;
  if (code !== 'unknown-format' || requestObject?.reads !== 'bytes') return usable;
  return rawInputHint(requestObject.subject);
}

export function rawInputHint(subject: string): string {
  return `To send the ${subject} by itself, use input=raw or the type application/octet-stream.`;
}
