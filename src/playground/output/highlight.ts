import { element } from '../page/dom.js';

/** A group's name is its class. A string that the end of the text cuts is still a string. */
const NOTATION =
  /(?<key>"(?:[^"\\\n]|\\.)*"(?=:))|(?<bytes>\b(?:h|b64)'[^']*'?)|(?<string>"(?:[^"\\\n]|\\.)*"?|'(?:[^'\\\n]|\\.)*'?)|(?<comment>\/[^/\n]*\/|#.*)|(?<tag>\b\d+(?=\())|(?<number>-?\b\d[\w.+-]*)|(?<word>\b(?:true|false|null|undefined|NaN|Infinity)\b)/g;
const GRAMMARS: Readonly<Record<string, RegExp>> = {
  json: NOTATION,
  ndjson: NOTATION,
  'typed-json': NOTATION,
  'dag-json': NOTATION,
  diag: NOTATION,
  annotated: /(?<comment>#.*)|(?<bytes>\b[\da-f]+\b)/g,
  gordian: /(?<string>"(?:[^"\\\n]|\\.)*"?|'[^'\n]*')|(?<comment>\b[\da-f]{8}\b)|(?<tag>\b[A-Z]{4,}\b)/g,
};

/** The text in coloured pieces. A format without a syntax stays one piece. */
export function highlighted(text: string, format: string): (Node | string)[] {
  const grammar = GRAMMARS[format];
  if (grammar === undefined) return [text];
  const pieces: (Node | string)[] = [];
  let end = 0;
  for (const { 0: token, index, groups = {} } of text.matchAll(grammar)) {
    const kind = Object.keys(groups).find((name) => groups[name] === token)!;
    pieces.push(text.slice(end, index), element('span', kind, token));
    end = index + token.length;
  }
  return [...pieces, text.slice(end)];
}
