import { LIMITS_OPTION } from '../../core/limits.js';
import {
  ANY,
  BOOLEAN,
  BYTES,
  BYTES_OR_STRING,
  type Declaration,
  type Declarations,
  NUMBER,
  OBJECT,
  oneOf,
  STRING,
  wholeNumber,
} from '../../core/options/declare.js';
import type { NitroOptions } from '../nitro/check.js';
import type { CountersignOptions } from './countersign/countersign.js';
import type { IssueOptions } from './cwt/issue.js';
import type { TokenOptions } from './cwt/verify.js';
import type { EncryptOptions } from './encrypt/encrypt.js';
import type { PartyOptions } from './message/create.js';
import { MESSAGE_TYPES } from './message/message.js';
import type { ParseOptions } from './message/parse.js';
import type { MacOptions } from './recipients/body.js';
import type { RecipientOptions } from './recipients/encrypt.js';
import type { KdfContext } from './recipients/kdf.js';
import type { SignOptions } from './sign/sign.js';
import type { OpenOptions } from './verify/context.js';
import type { VerifyOptions } from './verify/verify.js';

// What each function of `tagwire/cose` takes. The types say what the options mean.

const IDENTIFIER: Declaration = { type: ['string', 'integer', 'bigint'] };
const IDENTIFIERS: Declaration = { type: 'array', items: IDENTIFIER };
const ONE_OR_MORE: Declaration = { type: ['bytes', 'string', 'array'], items: BYTES_OR_STRING };
const NONCE: Declaration = { type: ['bytes', 'integer'] };

const CONTEXT: Declaration = {
  type: 'object',
  properties: {
    partyUIdentity: BYTES,
    partyUNonce: NONCE,
    partyUOther: BYTES,
    partyVIdentity: BYTES,
    partyVNonce: NONCE,
    partyVOther: BYTES,
    publicOther: BYTES,
    privateOther: BYTES,
  } satisfies Declarations<KdfContext>,
};

const KEYS = { keys: ANY, keyring: ANY, enforceUse: BOOLEAN };
const LAYER = { alg: IDENTIFIER, protected: OBJECT, unprotected: OBJECT };
const PARTY = { ...LAYER, key: ANY, kid: BYTES_OR_STRING } satisfies Declarations<PartyOptions>;

const RECIPIENTS: Declaration = {
  type: 'array',
  get items(): Declaration {
    return { type: 'object', properties: RECIPIENT };
  },
};
const RECIPIENT: Declarations<RecipientOptions> = {
  ...PARTY,
  sender: ANY,
  senderKid: BYTES_OR_STRING,
  context: CONTEXT,
  recipients: RECIPIENTS,
};

export const PARSE_OPTIONS = {
  type: oneOf(MESSAGE_TYPES),
  at: STRING,
  limits: LIMITS_OPTION,
} satisfies Declarations<ParseOptions>;

const DETACHED_PAYLOAD = { payload: BYTES, payloadAt: STRING };
const KEYED_LAYER = { ...KEYS, ...LAYER, kid: ONE_OR_MORE, type: PARSE_OPTIONS.type, aad: BYTES };
const MAKING = { ...KEYED_LAYER, tags: { type: 'array', items: { type: ['integer', 'bigint'] } } } as const;
const SIGNERS: Declaration = { type: 'array', items: { type: 'object', properties: PARTY } };
const SEALING = { ...MAKING, recipients: RECIPIENTS, context: CONTEXT };

export const SIGN_OPTIONS = {
  ...MAKING,
  detached: BOOLEAN,
  signers: SIGNERS,
} satisfies Declarations<SignOptions>;

/** `assemble` takes the same object. */
export const PREPARE_OPTIONS = { ...SIGN_OPTIONS, signer: wholeNumber(0) };

export const MAC_OPTIONS = { ...SEALING, detached: BOOLEAN } satisfies Declarations<MacOptions>;

export const ENCRYPT_OPTIONS = { ...MAC_OPTIONS, baseIv: BYTES } satisfies Declarations<
  EncryptOptions & MacOptions
>;

export const ISSUE_OPTIONS = {
  ...SEALING,
  signers: SIGNERS,
  baseIv: BYTES,
  willEncrypt: BOOLEAN,
} satisfies Declarations<IssueOptions>;

export const COUNTERSIGN_OPTIONS = {
  ...KEYED_LAYER,
  ...PARSE_OPTIONS,
  ...DETACHED_PAYLOAD,
} satisfies Declarations<CountersignOptions>;

const OPENING = {
  ...KEYS,
  ...PARSE_OPTIONS,
  aad: BYTES,
  algorithms: IDENTIFIERS,
  require: oneOf(['any', 'all', 'keys']),
  countersigned: oneOf(['any', 'all']),
  critical: IDENTIFIERS,
  anchors: ONE_OR_MORE,
  certificates: ONE_OR_MORE,
  crls: ONE_OR_MORE,
  purpose: STRING,
  now: NUMBER,
  baseIv: BYTES,
  context: CONTEXT,
};

export const OPEN_OPTIONS = { ...OPENING, ...DETACHED_PAYLOAD } satisfies Declarations<OpenOptions>;

const NITRO = {
  pcrs: OBJECT,
  nonce: BYTES,
  maxAge: { ...NUMBER, minimum: 0 },
  allowDebug: BOOLEAN,
} satisfies Declarations<NitroOptions>;

export const VERIFY_OPTIONS = {
  ...OPEN_OPTIONS,
  nitro: { type: 'object', properties: NITRO },
} satisfies Declarations<VerifyOptions>;

export const TOKEN_OPTIONS = {
  ...OPENING,
  issuer: STRING,
  audience: STRING,
  leeway: { ...NUMBER, minimum: 0 },
} satisfies Declarations<TokenOptions>;
