// Checks of CBOR that the kernel does for ordinary input. The plain checker takes over to say what is wrong.
import type { Source } from '../../core/buffers/source.js';
import { check } from '../../core/validity/check.js';
import { unmetTagRule } from '../../core/validity/tag-content.js';
import { Scanner, scannerAt } from '../../core/wire/scanner.js';
import { Option, Seen } from '../../kernel/abi.js';
import { type Kernel, runKernel } from '../../kernel/kernel.js';
import type { Mode } from '../mode.js';
import { isMostlyLongStrings, isOneValidString } from './long-strings.js';

export interface Outline {
  /** For each item, the offset of its end from the start of the CBOR. */
  readonly ends: Iterable<number>;
  /** How deep the items nest. */
  readonly depth: number;
}

function checkInKernel(cbor: Source, { kernelOptions, limits }: Mode, options: number): Kernel | undefined {
  return isMostlyLongStrings(cbor)
    ? undefined
    : runKernel('checkCbor', cbor, kernelOptions | options, limits);
}

/**
 * Throws unless the CBOR is well-formed, with valid text and no repeated key. `onReference` hears at least of the tags
 * of references. Returns the outline, if that is known at no cost.
 */
export function checkCbor(
  cbor: Source,
  mode: Mode,
  onReference?: (tag: number) => void,
): Outline | undefined {
  const kernel = checkInKernel(cbor, mode, mode.isSequence ? Option.ListItems : 0);
  if (kernel !== undefined && (onReference === undefined || (kernel.seen & Seen.References) === 0))
    return { ends: mode.isSequence ? kernel.offsets() : [cbor.length], depth: kernel.depth };
  check(cbor, mode, 0, onReference);
  return undefined;
}

/** Whether CBOR is known at little cost to be well-formed, with valid text. False says nothing. */
export function isSurelyReadable(cbor: Source, { kernelOptions, limits }: Mode): boolean {
  return runKernel('checkCbor', cbor, kernelOptions | Option.KeepDuplicates, limits) !== undefined;
}

/**
 * The same check, and that of the tags' content. For CBOR that passes it and has no references, it says whether there
 * are envelopes, which are still to be checked. Undefined says nothing.
 */
export function validateQuickly(
  cbor: Source,
  { kernelOptions, limits }: Mode,
): 'valid' | 'has-envelopes' | undefined {
  if (isMostlyLongStrings(cbor)) return isOneValidString(cbor) ? 'valid' : undefined;
  const kernel = runKernel('checkCbor', cbor, kernelOptions | Option.CheckTags, limits);
  if (kernel === undefined || (kernel.seen & Seen.References) !== 0) return undefined;
  const verdict = (kernel.seen & Seen.Envelopes) === 0 ? 'valid' : 'has-envelopes';
  if (kernel.length === 0) return verdict;
  for (const offset of kernel.offsets())
    if (unmetTagRule(scannerAt(cbor, cbor.start + offset, limits)) !== undefined) return undefined;
  return verdict;
}

/** For checked CBOR. */
export function outlineOf(cbor: Source, mode: Mode): Outline {
  const kernel = checkInKernel(cbor, mode, Option.ListItems);
  if (kernel !== undefined) return { ends: kernel.offsets(), depth: kernel.depth };
  const ends: number[] = [];
  let deepest = 0;
  for (const scanner = new Scanner(cbor, mode.limits); !scanner.isDone;) {
    scanner.next();
    deepest = Math.max(deepest, scanner.depth);
    if (scanner.depth === 0) ends.push(scanner.position - cbor.start);
  }
  return { ends, depth: deepest };
}
