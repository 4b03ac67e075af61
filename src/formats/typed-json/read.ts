import { type Output, withOutput } from '../../core/buffers/output.js';
import type { Source } from '../../core/buffers/source.js';
import { asTagwireError, badSyntax, withoutOffset } from '../../core/errors.js';
import { withPath } from '../../core/notation/path.js';
import { Kind } from '../../core/wire/constants.js';
import { writeHead } from '../../core/wire/head.js';
import { isContainer } from '../../core/wire/kinds.js';
import { Scanner, scannerAt } from '../../core/wire/scanner.js';
import { jsonToCbor } from '../json/to-cbor.js';
import { createMode, type Mode } from '../mode.js';
import { findWrappers, SCALARS, writeTags } from './wrappers.js';

/** A level of CBOR takes at most this many in typed JSON: the object, the list and the pair of a `$map`. */
const JSON_LEVELS = 3;

/** What the items within an open array or object stand for. A wrapper's one item that counts is at `only`. */
interface Role {
  readonly items: 'values' | 'pair list' | 'pairs';
  readonly only?: number | undefined;
}

const VALUES: Role = { items: 'values' };
const PAIRS: Role = { items: 'pairs' };

/** Reads the text as plain JSON first, and then replaces the wrappers in that CBOR. */
export function readTypedJson(text: Source, output: Output, mode: Mode): void {
  const limits = { ...mode.limits, maxDepth: JSON_LEVELS * (mode.limits.maxDepth + 1) };
  const plainMode = createMode({ ...mode, limits });
  withOutput(limits, (plain) => {
    jsonToCbor(text, plain, plainMode);
    try {
      unwrapAll(plain.source(), output, plainMode);
    } catch (caught) {
      throw withoutOffset(withPath(asTagwireError(caught), plain.source(), limits, mode.isSequence));
    }
  });
}

function unwrapAll(plain: Source, output: Output, mode: Mode): void {
  const wrappers = findWrappers(plain, mode.limits);
  const roles: Role[] = [];
  for (const item = new Scanner(plain, mode.limits); !item.isDone;) {
    const kind = item.next();
    const { items, only = item.offset } = roles.at(-1) ?? VALUES;
    const wrapper = wrappers.get(item.offset);
    if (kind === Kind.End) {
      roles.pop();
    } else if (only !== item.offset) {
      while (item.depth > roles.length) item.next();
    } else if (items !== 'values') {
      if (kind !== Kind.Array || (items === 'pairs' && item.argument !== 2)) {
        throw badSyntax('$map takes an array of [key, value] pairs.', item.offset);
      }
      if (items === 'pair list') writeHead(output, Kind.Map, item.argument);
      roles.push(items === 'pair list' ? PAIRS : VALUES);
    } else if (wrapper === undefined) {
      output.append(plain.bytes, item.offset, item.position);
      if (isContainer(kind)) roles.push(VALUES);
    } else if (wrapper.name === '$map') {
      roles.push({ items: 'pair list', only: wrapper.contentOffset });
    } else {
      const write = SCALARS.get(wrapper.name!) ?? writeTags;
      write(scannerAt(plain, wrapper.contentOffset, mode.limits), output, mode);
      roles.push({ items: 'values', only: wrapper.valueOffset ?? -1 });
    }
  }
}
