import { tagDefinition } from '../tags/registry.js';

/** Whether the tag belongs to a scheme in which an item stands for one that was written earlier. */
export function isReferenceTag(tag: number): boolean {
  return tagDefinition(tag)?.isReference === true;
}

/**
 * Thrown by a pass that meets its first reference tag, for the caller to expand the input and start again.
 * So input without references is read once. It is made once, because a stack trace is costly and of no use here.
 */
export const REFERENCE_FOUND = new Error('The input has references, which have to be expanded first.');

export function stopAtReference(tag: number): void {
  if (isReferenceTag(tag)) throw REFERENCE_FOUND;
}
