// A surface is a tree. A node has `steps()`, a Map from a label to the next node, and may have:
// - `identity`, if other nodes can be the same thing. What lies beyond its steps is then recorded only once.
// - `covers(label)`, if it can do the job of a step that it no longer has.

const MAX_DEPTH = 10;

export const LEAF = { steps: () => new Map() };

/** The node for nested plain objects, whose keys are the labels. */
export function nodeOf(object) {
  return { steps: () => new Map(Object.entries(object).map(([label, inner]) => [label, nodeOf(inner)])) };
}

/** A line for each node: the path to it, a tab, and its steps. No label has white space. */
export function record(root) {
  const lines = [];
  const seen = new Set();
  const queue = [[[], root]];
  for (const [path, node] of queue) {
    const steps = node.steps();
    if (steps.size > 0) lines.push(`${path.join(' ')}\t${[...steps.keys()].sort().join(' ')}\n`);
    if (path.length === MAX_DEPTH || seen.has(node.identity)) continue;
    if (node.identity !== undefined) seen.add(node.identity);
    for (const [label, next] of steps) queue.push([[...path, label], next]);
  }
  return lines.sort().join('');
}

/** The paths of a record that the tree no longer has. */
export function findRemovals(recorded, root) {
  const removals = [];
  for (const line of recorded.split('\n').filter(Boolean)) {
    const [path, labels] = line.split('\t').map((part) => part.split(' ').filter(Boolean));
    // If the node itself is gone, the line of its parent says so.
    const node = path.reduce((parent, label) => parent?.steps().get(label), root);
    const steps = node?.steps();
    for (const label of node ? labels : [])
      if (!steps.has(label) && !node.covers?.(label)) removals.push([...path, label].join(' '));
  }
  return removals;
}
