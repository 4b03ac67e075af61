/** Control characters, line separators and the marks that reorder text. */
const CONTROLS = /[\p{Cc}\u2028\u2029\p{Bidi_Control}]/gu;
const EXCERPT_LENGTH = 60;

/** Writes characters that a terminal would act on as JSON escapes. */
export function escapeControls(text: string): string {
  return text.replace(CONTROLS, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** Someone's text, short, quoted and harmless, for a message. */
export function excerpt(text: string): string {
  const shown = text.length > EXCERPT_LENGTH ? `${text.slice(0, EXCERPT_LENGTH).toWellFormed()}…` : text;
  return escapeControls(JSON.stringify(shown));
}
