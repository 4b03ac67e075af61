import { element } from '../page/dom.js';
import type { TreeNode } from './nodes.js';

const MAX_PREVIEW_LENGTH = 48;
const MAX_PREVIEW_DEPTH = 2;
const COLOURS: Readonly<Record<string, string>> = {
  text: 'string',
  bytes: 'bytes',
  integer: 'number',
  float: 'number',
  simple: 'word',
  tag: 'tag',
};

/** What a row of the tree shows. It starts with the arrow that opens and closes it. */
export function contentOf(node: TreeNode, isOpen: boolean): HTMLElement[] {
  const { type, index, member, key, label, note, children } = node;
  const hasPreview =
    children.length > 0 && (type === 'array' || (type === 'map' && index !== undefined) || !isOpen);
  return [
    Object.assign(element('span', 'arrow'), { ariaHidden: 'true' }),
    index !== undefined && element('span', 'index', `[${index}] `),
    member !== undefined && element('span', 'note', `/ ${member} / `),
    key !== '' && element('span', 'key', key),
    element('span', COLOURS[type] ?? '', label),
    hasPreview && element('span', 'preview', ` ${previewOf(node, 0)}`),
    note !== '' && element('pre', '', note),
  ].filter((part) => part !== false);
}

/** The start of an item in diagnostic notation. */
function previewOf({ type, brief, children }: TreeNode, depth: number): string {
  const brackets = { array: ['[', ']'], map: ['{', '}'], tag: [`${brief}(`, ')'], bytes: ['<<', '>>'] }[type];
  if (brackets === undefined || (type === 'bytes' && children.length === 0)) return brief;
  const shown: string[] = [];
  for (const child of children) {
    if (depth >= MAX_PREVIEW_DEPTH || shown.join(', ').length > MAX_PREVIEW_LENGTH) {
      shown.push('…');
      break;
    }
    shown.push(child.key + previewOf(child, depth + 1));
  }
  const content = shown.join(', ');
  const start = content.length > MAX_PREVIEW_LENGTH ? `${content.slice(0, MAX_PREVIEW_LENGTH)}…` : content;
  return brackets.join(start);
}
