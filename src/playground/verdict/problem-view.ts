import type { Problem } from '../api.js';
import { element } from '../page/dom.js';

const CONTEXT = 30;
/** The labels of the reading options. */
const CONTROLS = {
  'seq=true': 'Sequence',
  'duplicates=keep': 'Repeated keys',
  'trailing=ignore': 'Ignore trailing bytes',
  'open=true': 'Open the string',
  'each=true': 'Each element',
};

/** A problem and its place. With the text that it is in, the column is marked. */
export function problemView(
  { detail, hint, path, offset, line, column }: Problem,
  text?: string,
): HTMLElement {
  const place = [
    line === undefined ? offset !== undefined && `byte ${offset}` : `line ${line}, column ${column ?? 1}`,
    path && `path ${path}`,
  ].filter(Boolean);
  const view = element(
    'div',
    '',
    element(
      'p',
      '',
      [
        detail,
        place.length > 0 && `At ${place.join(', ')}.`,
        hint !== undefined && !detail.includes(hint) && asControls(hint),
      ]
        .filter(Boolean)
        .join(' '),
    ),
  );
  if (line === undefined || column === undefined || text === undefined) return view;
  // A column counts code points.
  const characters = Array.from(
    text
      .split(/\r\n?|\n/, line)
      .at(-1)!
      .slice(0, 2 * (column + CONTEXT)),
  );
  const before = characters.slice(Math.max(0, column - 1 - CONTEXT), column - 1).join('');
  view.append(
    element(
      'pre',
      'note',
      before,
      element('mark', '', characters[column - 1] ?? ' '),
      characters.slice(column, column + CONTEXT).join(''),
    ),
  );
  return view;
}

/** Hints spell options as in a query, and one about curl does not apply here. */
function asControls(hint: string): string {
  if (hint.includes('curl -d')) return '';
  return Object.entries(CONTROLS)
    .reduce((text, [option, label]) => text.replaceAll(option, `“${label}”`), hint)
    .replace(/\bfrom=([\w-]+)/g, '“From $1”');
}

export const namesReadingOption = ({ hint = '' }: Problem): boolean =>
  Object.keys(CONTROLS).some((option) => hint.includes(option));
