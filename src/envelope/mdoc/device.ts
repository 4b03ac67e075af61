import { createSecretKey } from 'node:crypto';
import { asTagwireError } from '../../core/errors.js';
import { Cbor } from '../../element/cbor.js';
import { requireAlgorithm } from '../../keys/algorithms/lookup.js';
import { importCoseKey } from '../../keys/formats/cose-key.js';
import { type Key, keyOf } from '../../keys/key.js';
import { VerificationError } from '../cose/errors.js';
import { type OpenOptions, VerifyContext } from '../cose/verify/context.js';
import { openMessage } from '../cose/verify/verify.js';
import { parseCose } from './cose.js';
import { checkCose, elementError } from './errors.js';
import type { Field } from './field.js';
import type { DeviceSigned, Document } from './parse.js';
import { type Claims, claimsOf } from './results.js';
import type { SecurityObject } from './security-object.js';
import type { Session } from './session.js';

const MAC = 'HMAC 256/256';
const [KEY_TYPE, ALGORITHM] = [1n, 3n];

/** Checks that the device that the issuer named answered in this session, and gives the device's own elements. */
export function verifyDevice(
  { deviceSigned, path }: Document,
  { docType, deviceKeyInfo }: SecurityObject,
  session: Session,
  algorithms: OpenOptions['algorithms'],
): Claims {
  // Otherwise, taking the proof out of a copied document would get it accepted.
  if (deviceSigned === undefined)
    throw new VerificationError('A transcript is given, but the document has no deviceSigned.', path);
  const { proof, proofType, nameSpaces, elements } = deviceSigned;
  if (deviceKeyInfo === undefined)
    throw new VerificationError('The issuer signed no device key.', proof.path);
  const deviceKey = readDeviceKey(deviceKeyInfo, proof.path);
  const isMac = proofType === 'mac0';
  const context = new VerifyContext({
    keys: isMac ? macKeyFor(deviceKey, session, proof.path) : deviceKey,
    algorithms: isMac
      ? (algorithms ?? [MAC]).filter((name) => requireAlgorithm(name).name === MAC)
      : algorithms,
    payload: session.deviceAuthentication(docType, nameSpaces.bytes),
  });
  const message = parseCose(proof, proofType);
  checkCose(`For this transcript, the device's ${isMac ? 'MAC' : 'signature'}`, proof.path, () =>
    openMessage(message, context),
  );
  checkAuthorizations(deviceSigned, deviceKeyInfo.optional('keyAuthorizations'));
  return claimsOf(elements);
}

/** Wallets copy `kid`, `key_ops` and the name of `alg` from a JWK, in forms that COSE does not allow. */
function readDeviceKey(deviceKeyInfo: Field, path: string): Key {
  try {
    const parameters = deviceKeyInfo
      .member('deviceKey')
      .as('map')
      .entries.filter(
        ([label, value]) =>
          label.kind === 'integer' &&
          (label.value < 0n ||
            label.value === KEY_TYPE ||
            (label.value === ALGORITHM && value.kind === 'integer')),
      );
    return importCoseKey(Cbor.map(parameters));
  } catch (caught) {
    throw new VerificationError(`The device key cannot be used. ${asTagwireError(caught).message}`, path);
  }
}

function macKeyFor(deviceKey: Key, session: Session, path: string): Key {
  if (session.readerKey === undefined)
    throw new VerificationError(
      'The device sent a MAC, which can be checked only with readerKey. Give that too, or no transcript.',
      path,
    );
  const secret = session.macKey(deviceKey);
  if (secret === undefined)
    throw new VerificationError('readerKey and the device key are not on one curve for key agreement.', path);
  return keyOf(createSecretKey(secret));
}

/** A device may state only what the issuer has authorized its key for (ISO/IEC 18013-5 section 9.1.3.4). */
function checkAuthorizations(
  { elements, nameSpaces }: DeviceSigned,
  authorizations: Field | undefined,
): void {
  const namesIn = (list: Field | undefined): Set<string> => new Set(list?.items().map((name) => name.text()));
  const wholeNamespaces = namesIn(authorizations?.optional('nameSpaces'));
  const singleElements = authorizations?.optional('dataElements')?.byName(namesIn);
  for (const [namespace, values] of elements)
    for (const name of values.keys())
      if (!wholeNamespaces.has(namespace) && singleElements?.get(namespace)?.has(name) !== true)
        throw elementError(
          namespace,
          name,
          "comes from the device, and the issuer's keyAuthorizations do not allow it",
          nameSpaces.path,
        );
}
