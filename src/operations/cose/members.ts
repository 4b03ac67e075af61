import { Optional, Type } from 'typebox';
import { OPEN_OPTIONS, SIGN_OPTIONS } from '../../envelope/cose/options.js';
import { HC1_START } from '../../formats/base45/format.js';
import { Bytes, Element } from '../../serial/types/built-in.js';
import { described } from '../options/common.js';

// The parts that the requests of the COSE and CWT operations share.

export const IDENTIFIER = [Type.String(), Type.Integer()];
const KID = [Type.String(), Bytes()];
const NONCE = Optional(Type.Union([Bytes(), Type.Integer()]));

export const key = (description: string): ReturnType<typeof Element> =>
  Element({ description: `${description} A JWK, a COSE_Key, a set of either, or PEM text.` });

export const PAYLOAD = {
  payload: Bytes({
    description: 'The bytes to protect, which JSON has in base64url. Give this or payloadText.',
  }) as Type.TUnsafe<Uint8Array>,
  payloadText: Optional(
    Type.String({ description: 'Text to protect, as its UTF-8 bytes. Give this or payload.' }),
  ),
};
/** The message, and where it is. */
export const LOCATED_MESSAGE = {
  message: Type.Union([Bytes(), Type.String({ pattern: HC1_START.source })], {
    description: 'A COSE message, tagged or not, which JSON has in base64url, or the HC1: text of a QR code.',
  }),
  at: described(
    OPEN_OPTIONS.at,
    'A JSON Pointer to the message within a larger item, such as /2/1. It steps into embedded CBOR.',
  ),
};
/** A payload that is not in the message, or where it is. */
export const DETACHED_PAYLOAD = {
  payload: Optional(Bytes({ description: 'The payload or the ciphertext, if it is detached.' })),
  payloadText: Optional(Type.String({ description: 'The detached payload as text, in place of payload.' })),
  payloadAt: described(
    OPEN_OPTIONS.payloadAt,
    'A JSON Pointer to the detached payload within the same item, such as /2/0.',
  ),
};
export const TYPE = described(OPEN_OPTIONS.type, 'The type of the message.');
export const BASE_IV = Optional(
  Bytes({ description: 'What a partial IV is combined with, unless the key has it.' }),
);
export const DETACHED = described(SIGN_OPTIONS.detached, 'Leave the payload out of the message.');

const COMMON = {
  keys: Optional(key('The only keys to use, in place of the keyring.')),
  enforceUse: described(OPEN_OPTIONS.enforceUse, 'Refuse a JWK whose use is another.'),
  type: TYPE,
  aad: Optional(Bytes({ description: 'External data, in base64url.' })),
};

const LAYER = {
  alg: Optional(
    Type.Union(IDENTIFIER, { description: 'The algorithm, by name or number. By default the key decides.' }),
  ),
  protected: Optional(Element({ description: 'Protected headers, by name or by label.' })),
  unprotected: Optional(Element({ description: 'Unprotected headers, by name or by label.' })),
};

const PARTY = { key: Optional(key('Its key.')), kid: Optional(Type.Union(KID)), ...LAYER };

export const CONTEXT = Optional(
  Type.Object(
    {
      partyUIdentity: Optional(Bytes()),
      partyUNonce: NONCE,
      partyUOther: Optional(Bytes()),
      partyVIdentity: Optional(Bytes()),
      partyVNonce: NONCE,
      partyVOther: Optional(Bytes()),
      publicOther: Optional(Bytes()),
      privateOther: Optional(Bytes()),
    },
    { description: 'The context of a key derivation that is not sent.' },
  ),
);

export const COUNTERSIGNING = {
  ...COMMON,
  ...LAYER,
  kid: Optional(
    Type.Union([...KID, Type.Array(Type.Union(KID))], { description: 'Chooses a key from the keyring.' }),
  ),
};

export const CREATE_MEMBERS = {
  ...COUNTERSIGNING,
  tags: Optional(
    Type.Array(Type.Union([Type.Integer({ minimum: 0 }), Type.String()]), {
      description: "The tags, outermost first. The message's own is added. An empty list gives none.",
    }),
  ),
};

export const SIGNERS = Optional(
  Type.Array(Type.Object(PARTY), { description: 'Signers with their own algorithms and headers.' }),
);

const RECIPIENT = {
  ...PARTY,
  sender: Optional(key('For ECDH-SS, the private key of the sender.')),
  senderKid: Optional(Type.Union(KID)),
  context: CONTEXT,
};
const withRecipients = <Inner extends Type.TSchema>(
  inner: Inner,
): Type.TObject<typeof RECIPIENT & { recipients: Type.TOptional<Type.TArray<Inner>> }> =>
  Type.Object({ ...RECIPIENT, recipients: Optional(Type.Array(inner)) });

export const RECIPIENTS = Optional(
  Type.Array(withRecipients(withRecipients(Type.Object(RECIPIENT))), {
    description: 'Recipients with their own algorithms and headers, up to three deep.',
  }),
);

export const VERIFY_MEMBERS = {
  ...COMMON,
  algorithms: Optional(Type.Array(Type.Union(IDENTIFIER), { description: 'The only algorithms to accept.' })),
  require: described(
    OPEN_OPTIONS.require,
    'What must verify: any signature, all that the message has, or one by each of the keys. Default: any.',
  ),
  countersigned: described(
    OPEN_OPTIONS.countersigned,
    'How many countersignatures must verify. Default: none.',
  ),
  critical: Optional(
    Type.Array(Type.Union(IDENTIFIER), {
      description: 'Headers that may be critical, because the caller acts on them.',
    }),
  ),
  anchors: Optional(
    Type.Array(Type.Union([Type.String(), Bytes()]), {
      description:
        'Certificates that those in the message or in keys must chain to, as PEM or as DER, which JSON has in base64url.',
    }),
  ),
  certificates: Optional(
    Type.Array(Type.Union([Type.String(), Bytes()]), {
      description:
        "Untrusted certificates, the signer's among them, from which a chain to anchors may be built. Written as anchors are.",
    }),
  ),
  crls: Optional(
    Type.Array(Type.Union([Type.String(), Bytes()]), {
      description: 'Revocation lists for the certificates of a chain. Written as anchors are.',
    }),
  ),
  purpose: described(
    OPEN_OPTIONS.purpose,
    "An OID that the extended key usage of a signer's certificate must list.",
  ),
  now: described(OPEN_OPTIONS.now, 'The time to check against, in seconds since 1970.'),
  baseIv: BASE_IV,
  context: CONTEXT,
};

export const NITRO = Optional(
  Type.Object(
    {
      pcrs: Optional(
        Type.Unsafe<Record<string, string>>({
          type: 'object',
          additionalProperties: Type.String(),
          description: 'The measurements in hex, by the index of their register.',
        }),
      ),
      nonce: Optional(Bytes({ description: 'The challenge that the enclave was given.' })),
      maxAge: Optional(
        Type.Number({ minimum: 0, description: 'How many seconds ago it may have been made.' }),
      ),
      allowDebug: Optional(Type.Boolean({ description: 'Accept an enclave in debug mode.' })),
    },
    {
      description:
        'What the attestation of an AWS Nitro enclave must say: pcrs, nonce, maxAge and allowDebug, as JSON.',
    },
  ),
);

export const CREATE_QUERY = ['kid', 'type', 'alg', 'aad', 'tags', 'enforceUse'] as const;
export const VERIFY_QUERY = [
  'type',
  'aad',
  'algorithms',
  'require',
  'countersigned',
  'critical',
  'purpose',
  'now',
  'enforceUse',
] as const;
