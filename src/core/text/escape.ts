/** Control characters, line separators and the marks that reorder text. */
const CONTROLS = /[\p{Cc}\u2028\u2029\p{Bidi_Control}]/gu;
const EXCERPT_LENGTH = 60;

/** Writes characters that a terminal would act on as JSON escapes. */
export function escapeControls(text: string): string {
  return text.replace(CONTROLS, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export function abridged(text: string, maxLength: number = EXCERPT_LENGTH): string {
  return text.length > maxLength ? `${text.slice(0, maxLength).toWellFormed()}…` : text;
}

/** Someone's text, short, quoted and harmless, for a message. */
export function excerpt(text: string): string {
  return escapeControls(JSON.stringify(abridged(text)));
}
