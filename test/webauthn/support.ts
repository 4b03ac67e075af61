import { createHash, generateKeyPairSync } from 'node:crypto';
import { Cbor } from '../../src/index.js';

export const hex = (text) => Buffer.from(text, 'hex');
export const sha256 = (text) => createHash('sha256').update(text).digest();
export const encode = (value) => Buffer.from(Cbor.from(value).encode());

export const JWK = generateKeyPairSync('ec', {
  namedCurve: 'P-256',
  publicKeyEncoding: { format: 'jwk' },
}).publicKey;
const [x, y] = [JWK.x, JWK.y].map((text) => Buffer.from(text, 'base64url'));
export const COSE_KEY = Buffer.concat([hex('a5010203262001215820'), x, hex('225820'), y]);

/** Flags UP, UV, AT and ED, the counter 258, an id of four bytes, and an extension after the key. */
export const registration = (rpId = 'example.org') =>
  Buffer.concat([
    sha256(rpId),
    hex('c500000102' + '000102030405060708090a0b0c0d0e0f' + '0004fbff0102'),
    COSE_KEY,
    encode({ credProtect: 2 }),
  ]);
/** Flags UP, UV, BE and BS, and the counter 7. */
export const signIn = (rpId = 'example.org') => Buffer.concat([sha256(rpId), hex('1d00000007')]);
export const attestationObject = (fmt = 'none', attStmt = {}, authData = registration()) =>
  encode({ fmt, attStmt, authData });
export const CREDENTIAL = {
  id: '-_8BAg',
  type: 'public-key',
  response: {
    clientDataJSON: Buffer.from('{"type":"webauthn.create"}').toString('base64url'),
    attestationObject: attestationObject().toString('base64url'),
  },
};
