/** The registry sets this. A bundle that needs nothing else of it does without the names in its messages. */
export const tagNames: { find?: (tag: number | bigint) => string | undefined } = {};

/** "200 (envelope)", or the number alone. */
export function describeTag(tag: number | bigint): string {
  const name = tagNames.find?.(tag);
  return name === undefined ? String(tag) : `${tag} (${name})`;
}
