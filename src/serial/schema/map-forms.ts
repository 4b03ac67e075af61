import { integerTooLong, type Limits } from '../../core/limits.js';
import { isBuiltIn } from '../../core/realms.js';
import { parseDecimalInteger } from '../../core/wire/integer.js';
import type { Descriptor } from '../descriptor.js';
import { checkInteger } from '../walk/checks.js';
import { type Conversion, type Schema, SPECIAL } from './special.js';

const convert = (form: Schema, conversion: Conversion<never, never> | Conversion): Schema => ({
  [SPECIAL]: { kind: 'converted', form, conversion },
});

/** A map for a format whose keys are text: integers go in decimal, and other keys make it a list of pairs. */
export function mapWithTextKeys(
  key: Schema,
  value: Schema,
  described: Descriptor | undefined,
  limits: Limits,
): Schema {
  if (described?.kind === 'integer')
    return { [SPECIAL]: { kind: 'map', key: decimalKey(described, limits), value } };
  const pair = { type: 'array', prefixItems: [key, value], minItems: 2, maxItems: 2 };
  return convert(
    { type: 'array', items: pair },
    {
      is: (map: unknown) => isBuiltIn(map, 'Map'),
      encode: (map: unknown) => [...(map as Map<unknown, unknown>)],
      decode(pairs: unknown) {
        const map = new Map(pairs as [unknown, unknown][]);
        if (map.size < (pairs as unknown[]).length) throw new Error('A key occurs twice.');
        return map;
      },
    },
  );
}

function decimalKey(integer: Descriptor, limits: Limits): Schema {
  const checked = (key: unknown): unknown => {
    const isRightType = integer.isBigint ? typeof key === 'bigint' : Number.isSafeInteger(key);
    if (!isRightType) throw new Error(`The key is not ${integer.isBigint ? 'a bigint' : 'a safe integer'}.`);
    checkInteger(integer, key as number | bigint);
    return key;
  };
  return convert(
    { type: 'string', pattern: '^(0|-?[1-9][0-9]*)$' },
    {
      encode: (key: unknown) => String(checked(key)),
      decode(text: unknown) {
        const key = integer.isBigint
          ? parseDecimalInteger(text as string, limits.maxIntegerBytes)
          : Number(text);
        if (key === undefined) throw integerTooLong(limits);
        return checked(key);
      },
    },
  );
}
