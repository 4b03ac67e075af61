import { behindNames, type Group, type Label, type Member } from '../model.js';

const REQUIRED = new WeakMap<Group, Set<Label | undefined>>();
const MENTIONED = new WeakMap<Group, Set<Label | undefined>>();

/** Whether the entry is about one key, which may have several spellings: `(1 / "alg") => int`. */
export function hasFewKeys({ key, label, max }: Member): boolean {
  if (label !== undefined) return true;
  const type = key && behindNames(key);
  return max === 1 && type?.kind === 'choice' && type.others.length === 0;
}

/** The keys that the group needs whichever way it matches, and that no other entry may therefore take. */
export function requiredLabels(outermost: Group): ReadonlySet<Label | undefined> {
  const known = REQUIRED.get(outermost);
  if (known !== undefined) return known;
  const labels = new Set<Label | undefined>();
  const groups = new Set([outermost]);
  for (const { alternatives } of groups) {
    for (const entry of alternatives.length === 1 ? alternatives[0]! : []) {
      if (entry.min === 0) continue;
      if (entry.group !== undefined) groups.add(entry.group);
      else if (entry.label !== undefined) labels.add(entry.label);
    }
  }
  REQUIRED.set(outermost, labels);
  return labels;
}

/** The keys of an entry, if its key is a label or a choice of labels. */
export function labelsOf({ key, label }: Member): ReadonlySet<Label> {
  if (label !== undefined) return new Set([label]);
  const type = key && behindNames(key);
  return type?.kind === 'choice' && type.others.length === 0 ? type.labels : new Set();
}

/** The keys that some entry of the group names. */
export function mentionedLabels(outermost: Group): ReadonlySet<Label | undefined> {
  const known = MENTIONED.get(outermost);
  if (known !== undefined) return known;
  const labels = new Set<Label | undefined>();
  const groups = new Set([outermost]);
  for (const { alternatives } of groups) {
    for (const entry of alternatives.flat()) {
      if (entry.group !== undefined) groups.add(entry.group);
      else for (const label of labelsOf(entry)) labels.add(label);
    }
  }
  MENTIONED.set(outermost, labels);
  return labels;
}
