import type { Client, Inspection, Member } from '../api.js';
import type { Bytes } from '../encoding.js';
import { headAt, labelOf, readableLabelOf, withoutBidiControls } from './labels.js';
import { noteOf } from './note.js';

/** An item of the tree. A map's value stands for its key too, if that is no container. */
export interface TreeNode {
  readonly type: string;
  /** For a tag, what the service says that it encloses. */
  readonly encloses: string | undefined;
  /** For a byte string, what the schema says that it holds. */
  readonly embeds: string | undefined;
  /** The schema's name for it. */
  readonly member: string | undefined;
  readonly label: string;
  /** What stands for it in the preview of its parent. */
  readonly brief: string;
  /** A JSON Pointer from the top of the input. Keys have none. */
  readonly path: string | undefined;
  /** Its place in an array or a sequence. */
  index: number | undefined;
  readonly parent: TreeNode | undefined;
  readonly contentStart: number;
  readonly offset: number;
  readonly end: number;
  start: number;
  key: string;
  children: TreeNode[];
  /** What the service says of a message that it knows. */
  note: string;
  /** Whether the service may have more to tell of it. */
  isUnexplored: boolean;
}

/** By their offsets in the whole input. */
export type Members = ReadonlyMap<number, Member>;

/** Turns a report on the bytes from `shift` into nodes. */
export function nodesOf(
  report: Inspection,
  bytes: Bytes,
  members: Members,
  shift = 0,
  holder?: TreeNode,
): TreeNode[] {
  const roots: TreeNode[] = [];
  const open: TreeNode[] = [];
  const maps: TreeNode[] = [];
  const pathPrefix = holder === undefined ? '' : holder.path;
  let coseEnd = report.cose === undefined ? 0 : Infinity;
  for (const item of report.items) {
    const parent = open[item.depth - 1];
    const offset = shift + item.offset;
    const end = shift + (item.end ?? report.size);
    const { encloses } = item;
    const isEnvelope = encloses === 'cose' || encloses === 'gordian';
    if (encloses === 'cose') coseEnd = Math.max(coseEnd, end);
    const head = headAt(bytes, offset);
    const { member, embeds } = members.get(offset) ?? {};
    const mayEmbed =
      item.type === 'bytes' &&
      Boolean(head.argument) &&
      (offset < coseEnd || embeds !== undefined || embeddedFormat(parent) !== undefined);
    const label = labelOf(item, head, bytes);
    const siblings = parent?.children ?? roots;
    const node: TreeNode = {
      type: item.type,
      encloses,
      embeds,
      member: member === undefined ? undefined : withoutBidiControls(member),
      label: readableLabelOf(item, label),
      brief: item.type === 'tag' ? String(item.tag) : label,
      path: item.path === undefined || pathPrefix === undefined ? undefined : pathPrefix + item.path,
      index: parent?.type === 'array' ? siblings.length : undefined,
      parent: parent ?? holder,
      contentStart: head.end,
      offset,
      start: offset,
      end,
      key: '',
      children: [],
      note: '',
      isUnexplored: mayEmbed || (isEnvelope && open.slice(0, item.depth).some(({ type }) => type !== 'tag')),
    };
    siblings.push(node);
    open[item.depth] = node;
    if (item.type === 'map') maps.push(node);
  }
  for (const map of maps) map.children = withKeysJoined(map.children);
  if (roots.length > 1) roots.forEach((root, index) => (root.index = index));
  if (roots[0] !== undefined) roots[0].note = noteOf(report);
  return roots;
}

/** Asks what a byte string embeds, or what an envelope says. */
export async function explore(node: TreeNode, bytes: Bytes, members: Members, client: Client): Promise<void> {
  node.isUnexplored = false;
  const start = node.type === 'tag' ? node.offset : node.contentStart;
  const { report } = await client.inspect(bytes.subarray(start, node.end), {
    from: node.embeds ?? embeddedFormat(node.parent) ?? 'cbor',
  });
  if (report?.wellFormed !== true) return;
  if (node.type === 'tag') node.note = noteOf(report);
  else node.children = nodesOf(report, bytes, members, start, node);
}

function embeddedFormat(tag: TreeNode | undefined): string | undefined {
  return tag?.encloses?.startsWith('cbor') ? tag.encloses : undefined;
}

function withKeysJoined(items: readonly TreeNode[]): TreeNode[] {
  return items.filter((item, index) => {
    const value = items[index + 1];
    if (index % 2 === 1 || value === undefined) return true;
    const isScalar = item.children.length === 0;
    value.key = isScalar ? `${item.label}: ` : 'value: ';
    if (isScalar) value.start = item.start;
    else item.key = 'key: ';
    return !isScalar;
  });
}
