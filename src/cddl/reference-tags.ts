import { isReferenceTag } from '../core/references/tags.js';
import { fixedNumberOf, type Group, type Type } from './model.js';

const ANSWERS = new WeakMap<Type, boolean>();

/** Whether a type has a tag of string references, shared values or records anywhere outside of embedded CBOR. */
export function namesReferences(root: Type): boolean {
  const answer = ANSWERS.get(root) ?? search(root);
  ANSWERS.set(root, answer);
  return answer;
}

function search(root: Type): boolean {
  const reached = new Set<Type | Group>([root]);
  for (const each of reached) {
    if ('kind' in each && each.kind === 'tag' && isReferenceTag(Number(fixedNumberOf(each)))) return true;
    for (const part of partsOf(each)) reached.add(part);
  }
  return false;
}

function partsOf(each: Type | Group): readonly (Type | Group)[] {
  if (!('kind' in each))
    return each.alternatives
      .flat()
      .flatMap<Type | Group>((entry) => entry.group ?? [entry.key ?? [], entry.value].flat());
  switch (each.kind) {
    case 'name':
      return [each.definition.type];
    case 'choice':
      return each.alternatives;
    case 'array':
    case 'map':
      return [each.group];
    case 'tag':
      return [each.content];
    case 'control':
      return each.constraint.control === 'and' ? [each.target, each.constraint.controller] : [each.target];
    default:
      return [];
  }
}
