// An authority issues driving licences only for its own country and state (ISO/IEC 18013-5 section 9.3 and annex B).
import type { X509Certificate } from 'node:crypto';
import { excerpt } from '../../core/text/escape.js';
import { fieldsOf } from '../../keys/x509/fields.js';
import { attributesOf } from '../../keys/x509/names.js';
import type { Chain } from '../../keys/x509/path.js';
import { VerificationError } from '../cose/errors.js';
import type { Claims } from './results.js';

const DRIVING_LICENCE = 'org.iso.18013.5.1.mDL';
const NAMESPACE = 'org.iso.18013.5.1';
const ATTRIBUTES = { country: '2.5.4.6', state: '2.5.4.8' };
/** A code of ISO 3166-2 starts with its country. */
const SUBDIVISION = /^([a-z]{2})-[a-z\d]{1,3}$/i;

type Place = keyof typeof ATTRIBUTES;

export function checkJurisdiction(
  docType: string,
  claims: Claims,
  { leaf, anchor }: Chain,
  path: string,
): void {
  if (docType !== DRIVING_LICENCE) return;
  const countries = placesOf(leaf, 'country');
  // Some certificates have the code of their state without its country.
  const codeOf = (place: string): string => {
    const code = place.trim().toUpperCase();
    return countries.reduce((rest, country) => rest.replace(`${country.toUpperCase()}-`, ''), code);
  };
  const expect = (place: Place, expected: unknown, what: string): void => {
    const stated = placesOf(leaf, place);
    const other = stated.find((each) => typeof expected !== 'string' || codeOf(each) !== codeOf(expected));
    if (other !== undefined) throw mismatch(`the ${place} ${excerpt(other)}`, what, expected, path);
  };
  for (const place of ['country', 'state'] as const)
    for (const expected of placesOf(anchor, place)) {
      if (placesOf(leaf, place).length === 0) throw mismatch(`no ${place}`, "its anchor's", expected, path);
      expect(place, expected, "its anchor's");
    }
  const { issuing_country: country, issuing_jurisdiction: state } = claims[NAMESPACE] ?? {};
  if (country !== undefined) expect('country', country, 'issuing_country');
  if (state === undefined) return;
  expect('state', state, 'issuing_jurisdiction');
  const countryOfState = typeof state === 'string' ? SUBDIVISION.exec(state)?.[1] : undefined;
  if (countryOfState !== undefined) expect('country', countryOfState, 'that of issuing_jurisdiction');
}

function placesOf(certificate: X509Certificate, place: Place): string[] {
  return attributesOf(fieldsOf(certificate)!.subject, ATTRIBUTES[place]);
}

function mismatch(stated: string, what: string, expected: unknown, path: string): VerificationError {
  const shown = typeof expected === 'string' ? excerpt(expected.toWellFormed()) : 'not text';
  return new VerificationError(`The issuer's certificate has ${stated}, but ${what} is ${shown}.`, path);
}
