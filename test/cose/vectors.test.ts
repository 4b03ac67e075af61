import crypto from 'node:crypto';
import { syncBuiltinESMExports } from 'node:module';
import { expect, onTestFinished, test, vi } from 'vitest';
import { decrypt, encrypt, inspect, mac, sign, verify, verifyToken } from '../../src/envelope/cose/index.js';
import { Cbor } from '../../src/index.js';
import { bytes, failure, hexOf } from '../support/codec.js';
import { describeVectors, listVectors, readVector } from '../support/vectors.js';

/** Gives the list from which `randomBytes` takes its results during this test, while there are any. */
function useRandomBytes() {
  const queue = [];
  const { randomBytes } = crypto;
  const spy = vi
    .spyOn(crypto, 'randomBytes')
    .mockImplementation((size) => queue.shift() ?? randomBytes(size));
  syncBuiltinESMExports();
  onTestFinished(() => {
    spy.mockRestore();
    syncBuiltinESMExports();
  });
  return queue;
}

const TYPES = {
  sign0: 'sign1',
  sign: 'sign',
  mac0: 'mac0',
  mac: 'mac',
  encrypted: 'encrypt0',
  enveloped: 'encrypt',
};
const CONTEXT = {
  apu_id: 'partyUIdentity',
  apv_id: 'partyVIdentity',
  pub_other: 'publicOther',
  priv_other: 'privateOther',
};

/** The files give some members of a JWK in hex. */
function jwkOf(key) {
  const members = Object.entries(key).map(([name, value]) =>
    name.endsWith('_hex')
      ? [name.slice(0, -4).toLowerCase(), bytes(value).toString('base64url')]
      : [name, value],
  );
  return { ...Object.fromEntries(members), kty: key.kty === 'EC2' ? 'EC' : key.kty };
}

/** Every value under this name, at any depth. */
const gather = (value, name) =>
  typeof value === 'object'
    ? Object.entries(value).flatMap(([key, member]) => (key === name ? [member] : gather(member, name)))
    : [];

function caseOf(path) {
  const { input, output, fail } = JSON.parse(readVector(path).toString());
  const name = Object.keys(TYPES).find((each) => each in input);
  const body = input[name];
  const unsent = Object.assign({}, ...gather(body, 'unsent'));
  const [external] = gather(body, 'external');
  const partial = bytes(body.unprotected?.partialIV_hex ?? '');
  const options = {
    type: TYPES[name],
    keys: [...gather(body, 'key'), ...gather(body, 'sender_key')].map(jwkOf),
    aad: external && bytes(external),
    baseIv:
      unsent.IV_hex &&
      bytes(unsent.IV_hex).map(
        (byte, index, iv) => byte ^ (partial[index - iv.length + partial.length] ?? 0),
      ),
    context: Object.fromEntries(
      Object.entries(CONTEXT).flatMap(([from, to]) =>
        from in unsent ? [[to, Buffer.from(unsent[from])]] : [],
      ),
    ),
  };
  const payload = input.plaintext === undefined ? bytes(input.plaintext_hex) : Buffer.from(input.plaintext);
  return { path, fail, input, body, options, payload, message: bytes(output.cbor) };
}

const open = ({ message, options }) =>
  (options.type.startsWith('encrypt') ? decrypt : verify)(message, {
    ...options,
    critical: ['reserved'],
    require: 'all',
  });
const allCases = () =>
  listVectors('cose-wg', '.json')
    .filter((path) => !path.includes('hashsig'))
    .map(caseOf);

describeVectors('cose-wg', ['cose-wg'], () => {
  test('the 40 failing messages are refused', () => {
    const failing = allCases().filter(({ fail }) => fail);
    expect(failing).toHaveLength(40);
    for (const each of failing)
      expect(failure(() => open(each)).code, each.path).toMatch(
        /^(verification-failed|tag-mismatch|invalid-envelope)$/,
      );
  });

  test('the others open, with every signature and countersignature', () => {
    const passing = allCases().filter(({ fail }) => !fail);
    expect(passing).toHaveLength(264);
    for (const each of passing) {
      const { payload, countersignatures = [] } = open(each);
      expect(hexOf(payload), each.path).toBe(hexOf(each.payload));
      const expected = [...gather(each.body, 'countersign'), ...gather(each.body, 'countersign0')].flatMap(
        ({ signers }) => signers,
      );
      expect(countersignatures, each.path).toHaveLength(expected.length);
      expect(
        countersignatures.filter(({ verified }) => !verified),
        each.path,
      ).toEqual([]);
    }
  });

  test('HSS-LMS is refused as unsupported', () => {
    for (const { message } of listVectors('cose-wg/hashsig', '.json').map(caseOf)) {
      expect(failure(() => verify(message, {})).message).toContain('not a supported signature algorithm');
    }
  });

  test("with the files' random numbers, deterministic algorithms give their bytes", () => {
    const random = useRandomBytes();
    const headersOf = (layer) => ({
      protected: layer.at(0).length > 0 ? Cbor.decode(layer.at(0).value) : {},
      unprotected: Cbor.map(layer.at(1).entries.filter(([label]) => label.toValue() !== 5)),
    });
    const reproduced = allCases().filter(({ path, input, body, options, payload, message }) => {
      const isRandomized =
        gather(body, 'alg').some((alg) => /^(ES|RSA|ECDH-ES)/.test(alg)) ||
        gather(body, 'sender_key').length > 0;
      if (isRandomized || gather(input, 'failures').length > 0 || path.includes('countersign')) return false;
      const item = Cbor.decode(message);
      const keys = options.keys.map(({ kid, ...key }) => (void kid, key));
      const parties =
        item.at(-1).kind === 'array'
          ? item.at(-1).items.map((layer, index) => ({ key: keys[index], ...headersOf(layer) }))
          : undefined;
      random.splice(0, Infinity, ...(input.rng_stream ?? []).map(bytes));
      const make = { s: sign, m: mac, e: encrypt }[options.type[0]];
      const made = make(payload, {
        ...options,
        ...(make === sign && { context: undefined }),
        keys,
        ...headersOf(item),
        [make === sign ? 'signers' : 'recipients']: parties,
      });
      random.length = 0;
      // Such a file derives its key with neither salt nor nonce, which RFC 9053 forbids. Tagwire adds a nonce.
      if (
        parties !== undefined &&
        inspect(made).recipients?.[0].unprotected.partyUNonce &&
        !inspect(message).recipients[0].unprotected.partyUNonce
      )
        return false;
      expect(hexOf(made), path).toBe(hexOf(message));
      return true;
    });
    expect(reproduced).toHaveLength(108);
  });

  test('certificates in a message count only under an anchor', () => {
    const [anchor, alice] = ['ca.crt', 'alice.der'].map((name) =>
      readVector(`cose-wg/x509-examples/${name}`),
    );
    for (const { message, path } of listVectors('cose-wg/x509-examples', '.json').map(caseOf)) {
      expect(failure(() => verify(message, {})).code).toBe('verification-failed');
      const anchors = [path.endsWith('05.json') ? alice : anchor];
      expect(verify(message, { anchors, now: 1_700_000_000 }).key.subject, path).toBe('CN=Alice Lovelace');
    }
  });

  test('the tokens of RFC 8392 give its claims', () => {
    const keys = listVectors('cose-wg/CWT', '.json').flatMap((path) => caseOf(path).options.keys);
    const options = {
      keys,
      now: 1_444_000_000,
      issuer: 'coap://as.example.com',
      audience: 'coap://light.example.com',
    };
    for (const name of ['A_3', 'A_4', 'A_5', 'A_6']) {
      expect(verifyToken(caseOf(`cose-wg/CWT/${name}.json`).message, options).claims).toEqual({
        iss: options.issuer,
        sub: 'erikw',
        aud: options.audience,
        exp: 1444064944,
        nbf: 1443944944,
        iat: 1443944944,
        cti: Uint8Array.of(0x0b, 0x71),
      });
    }
    expect(verifyToken(caseOf('cose-wg/CWT/A_7.json').message, { keys }).claims).toEqual({
      iat: 1443944944.5,
    });
  });
});
