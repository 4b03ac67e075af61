/**
 * Nested members as indented lines of text. The items of a list are numbered, unless they are all text.
 * `harmless` makes someone's text fit to be shown on one line.
 */
export function outline(members: object, harmless: (text: string) => string): string[] {
  return Object.entries(members).flatMap(([key, value]: [string, unknown]) => {
    const name = Array.isArray(members) ? String(Number(key) + 1) : key;
    const isWords = Array.isArray(value) && value.every((item) => typeof item === 'string');
    const text = isWords ? value.join(', ') : value;
    if (typeof text !== 'object' || text === null)
      return text === '' && isWords ? [] : harmless(`${name}: ${String(text)}`);
    const lines = outline(text, harmless).map((line) => `  ${line}`);
    return lines.length === 0 ? [] : [`${harmless(name)}:`, ...lines];
  });
}
