import { TagwireError, undefinedOnError } from '../errors.js';
import { Tag } from '../tags/registry.js';
import { Info, Kind } from '../wire/constants.js';
import { type Scanner, scannerAt } from '../wire/scanner.js';

/** By tag, how many arrays of shared items come before the packed item (draft-ietf-cbor-packed). */
const PACKED_TABLES: ReadonlyMap<number, number> = new Map([
  [Tag.PackedEarlyDraft, 3],
  [Tag.Packed, 1],
  [Tag.PackedSplit, 2],
]);

export function cannotExpand(message: string, offset: number, advice: string): TagwireError {
  const hint = `${advice} With expand=false the references stay as they are.`;
  return new TagwireError('cannot-expand', message, { offset, hint });
}

/** For a scanner that has just read a tag. These tags are not registered, so only their shape tells what they are. */
export function refuseUnsupportedScheme({ argument: tag, offset, position, source, limits }: Scanner): void {
  const hasShape = (test: (content: Scanner) => boolean): boolean =>
    undefinedOnError(() => test(scannerAt(source, position, limits))) === true;
  const tables = PACKED_TABLES.get(tag);
  if (tables !== undefined && hasShape((content) => isPacked(content, tables))) {
    const message = `Tag ${tag} holds Packed CBOR, which Tagwire does not unpack.`;
    throw cannotExpand(message, offset, 'Have the producer write it unpacked: in cbor-x, leave out pack.');
  }
  if (tag === Tag.BundledStrings && hasShape(isBundle)) {
    const message = `Tag ${tag} starts the bundled strings of cbor-x, which follow the item and are not part of it.`;
    throw new TagwireError('cannot-expand', message, {
      offset,
      hint: 'Have the producer leave out the option bundleStrings.',
    });
  }
}

function isPacked(content: Scanner, tables: number): boolean {
  const isSetup = content.kind === Kind.Array && (content.isIndefinite || content.argument === tables + 1);
  return isSetup && content.next() === Kind.Array;
}

/** The array starts with the distance to the strings, which is filled in later and so has a fixed width. */
function isBundle(content: Scanner): boolean {
  return content.kind === Kind.Array && content.next() === Kind.Unsigned && content.info === Info.FourBytes;
}
