import type { Problem } from '../api.js';
import type { Reading } from '../input/reading.js';
import type { ByteRange } from './bytes-view.js';
import type { TreeNode } from './nodes.js';

/** Where an error is in the tree and in the bytes. */
export interface Place {
  readonly node: TreeNode | undefined;
  readonly range: ByteRange | undefined;
}

const NOWHERE: Place = { node: undefined, range: undefined };

/** An error in CBOR has an offset. One in JSON or diagnostic notation has only a path. */
export function locate({ offset, path, line }: Problem, roots: readonly TreeNode[], reading: Reading): Place {
  const { cbor, origin, isJoined } = reading;
  if (line !== undefined || cbor === undefined) return NOWHERE;
  if (offset !== undefined && !isJoined) {
    const start = Math.min(offset - origin, cbor.length - 1);
    if (start < 0) return NOWHERE;
    const node = nodeAt(start, roots);
    const end = start === node?.offset ? node.end : start === node?.start ? node.offset : start + 1;
    return { node, range: { start, end } };
  }
  const node = path === undefined ? undefined : nodeWith(path, roots);
  return { node, range: node && { start: node.offset, end: node.end } };
}

function nodeAt(offset: number, nodes: readonly TreeNode[]): TreeNode | undefined {
  const holder = nodes.find(({ start, end }) => start <= offset && offset < end);
  return holder && (nodeAt(offset, holder.children) ?? holder);
}

/** A byte string that is not opened stands for what it embeds. */
function nodeWith(path: string, nodes: readonly TreeNode[]): TreeNode | undefined {
  const holder = nodes.find((node) => node.path !== undefined && `${path}/`.startsWith(`${node.path}/`));
  if (holder === undefined || holder.path === path) return holder;
  return nodeWith(path, holder.children) ?? (holder.type === 'bytes' ? holder : undefined);
}
