import type { Source } from '../../core/buffers/source.js';
import { undefinedOnError } from '../../core/errors.js';
import type { Limits } from '../../core/limits.js';
import { Kind } from '../../core/wire/constants.js';
import { scannerAt } from '../../core/wire/scanner.js';
import type { CborElement } from '../../element/kinds.js';

/** Whether an item starts as a COSE_Key or a COSE_KeySet does: with a map whose first label is an integer. */
export function startsLikeCoseKey(cbor: Source, limits: Limits): boolean {
  const label = undefinedOnError(() => {
    const scanner = scannerAt(cbor, cbor.start, limits);
    while (scanner.kind === Kind.Tag) scanner.next();
    const kind = scanner.kind === Kind.Array ? scanner.next() : scanner.kind;
    return kind === Kind.Map ? scanner.next() : undefined;
  });
  return label === Kind.Unsigned || label === Kind.Negative;
}

/** Whether an item has the parameters that its key type requires, whatever its curve or size. */
export function isCoseKey(item: CborElement): boolean {
  if (item.kind !== 'map') return false;
  const isBytes = (label: number): boolean => item.get(label)?.kind === 'bytes';
  switch (item.get(1)?.toValue()) {
    case 1: // OKP
    case 2: // EC2
      return ['integer', 'text'].includes(item.get(-1)?.kind ?? '') && (isBytes(-2) || isBytes(-4));
    case 3: // RSA
      return isBytes(-1) && isBytes(-2);
    case 4: // Symmetric
    case 5: // HSS-LMS
    case 7: // AKP
      return isBytes(-1);
    default:
      return false;
  }
}
