import type { CborElement } from '../../element/kinds.js';
import { exportCoseKey } from '../../keys/cose-key.js';
import { importKey } from '../../keys/import.js';
import { publicKeyOf } from '../../keys/key.js';
import { BYTES, isPlain, type Term, Vocabulary } from './vocabulary.js';

const isText = isPlain('text');
const TEXT = { value: { expects: 'text', accepts: isText } };
const isTime = (value: CborElement): boolean =>
  isPlain('integer', 'float')(value) && Number.isFinite(Number(value.toValue()));
const TIME = { value: { expects: 'seconds since 1970, without a tag', accepts: isTime } };
const isAudience = (value: CborElement): boolean =>
  isText(value) || (value.kind === 'array' && value.tags.length === 0 && value.items.every(isText));

/** A key that is spelled in JSON becomes a COSE_Key, without any private part. */
function readKey(given: CborElement): CborElement {
  if (given.kind === 'map' && given.has(1)) return given;
  const key = importKey(given);
  return exportCoseKey(key.type === 'oct' ? key : publicKeyOf(key));
}

const CONFIRMATION = new Vocabulary([
  { label: 1, name: 'key', read: readKey },
  { label: 3, name: 'kid', ...BYTES },
]);

/** RFC 8392, with `cnf` of RFC 8747 and `scope` of RFC 9200. */
const CLAIM_TERMS: readonly Term[] = [
  { label: 1, name: 'iss', ...TEXT },
  { label: 2, name: 'sub', ...TEXT },
  { label: 3, name: 'aud', value: { expects: 'text, or an array of it', accepts: isAudience } },
  { label: 4, name: 'exp', ...TIME },
  { label: 5, name: 'nbf', ...TIME },
  { label: 6, name: 'iat', ...TIME },
  { label: 7, name: 'cti', ...BYTES },
  {
    label: 8,
    name: 'cnf',
    read: (given) => (given.kind === 'map' ? CONFIRMATION.read(given, 'claims/cnf') : given),
  },
  { label: 9, name: 'scope' },
];

export const CLAIMS = new Vocabulary(CLAIM_TERMS);
