import { Type } from 'typebox';
import { Cbor } from '../../element/cbor.js';
import { countersign } from '../../envelope/cose/countersign/countersign.js';
import { issueToken } from '../../envelope/cose/cwt/issue.js';
import { verifyToken } from '../../envelope/cose/cwt/verify.js';
import { encrypt, encryptDetached } from '../../envelope/cose/encrypt/encrypt.js';
import { mac } from '../../envelope/cose/mac/mac.js';
import { inspect } from '../../envelope/cose/message/inspect.js';
import { ISSUE_OPTIONS, PREPARE_OPTIONS, TOKEN_OPTIONS } from '../../envelope/cose/options.js';
import { assemble, prepare, sign } from '../../envelope/cose/sign/sign.js';
import { decrypt, verify } from '../../envelope/cose/verify/verify.js';
import { parseTagList } from '../../envelope/tags/tag-list.js';
import { Bytes, Element } from '../../serial/types/built-in.js';
import type { Operation } from '../operation.js';
import { described } from '../options/common.js';
import { type Context, defineRequest, optionsOf } from '../requests/define.js';
import {
  ENCRYPTED_MESSAGE,
  EXAMPLE_PRIVATE_KEY,
  EXAMPLE_PUBLIC_KEY,
  EXAMPLE_SECRET_KEY,
  EXAMPLE_TIME,
  SIGNATURE,
  SIGNED_MESSAGE,
  SIGNED_TOKEN,
} from '../requests/examples.js';
import { ITEM_OUTPUT, reportOutput } from '../requests/output.js';
import {
  BASE_IV,
  CONTEXT,
  COUNTERSIGNING,
  CREATE_MEMBERS,
  CREATE_QUERY,
  DETACHED,
  DETACHED_PAYLOAD,
  LOCATED_MESSAGE,
  NITRO,
  PAYLOAD,
  RECIPIENTS,
  SIGNERS,
  TYPE,
  VERIFY_MEMBERS,
  VERIFY_QUERY,
} from './members.js';
import { OPENED, TOKEN } from './reports.js';

const SIGNING = { ...PAYLOAD, ...CREATE_MEMBERS, detached: DETACHED, signers: SIGNERS };
const SEALING = {
  ...PAYLOAD,
  ...CREATE_MEMBERS,
  detached: DETACHED,
  recipients: RECIPIENTS,
  context: CONTEXT,
};
const OF_PAYLOAD = { subject: 'payload', reads: 'bytes', query: [...CREATE_QUERY, 'detached'] } as const;
const OF_MESSAGE = { subject: 'message', reads: 'item' } as const;

const HELLO = { payloadText: 'Hello' };
const ISSUER = 'coap://as.example.com';

/** The options for making a message. The other members are unset, as in `optionsOf`. */
function createOptions<Request extends { tags?: (number | string)[] }>(
  request: Request,
  { keyring }: Context,
): Omit<Request, 'tags'> & Pick<Context, 'keyring'> & { tags: bigint[] | undefined } {
  const { tags } = request;
  return {
    ...request,
    payload: undefined,
    claims: undefined,
    signature: undefined,
    keyring,
    tags: tags && (tags.length === 0 ? [] : [...parseTagList(tags.join())]),
  };
}

export const COSE_OPERATIONS: readonly Operation[] = [
  defineRequest(
    {
      name: 'cose sign',
      summary: 'Sign a payload',
      description: 'One key gives a COSE_Sign1, and several a COSE_Sign.',
      request: Type.Object(SIGNING),
      ...OF_PAYLOAD,
      example: { ...HELLO, keys: EXAMPLE_PRIVATE_KEY },
    },
    ITEM_OUTPUT,
    (request, context) => sign(request.payload, createOptions(request, context)),
  ),
  defineRequest(
    {
      name: 'cose mac',
      summary: 'Authenticate a payload with a MAC',
      description: 'One secret key gives a COSE_Mac0, and other keys a COSE_Mac.',
      request: Type.Object(SEALING),
      ...OF_PAYLOAD,
      example: { ...HELLO, keys: EXAMPLE_SECRET_KEY },
    },
    ITEM_OUTPUT,
    (request, context) => mac(request.payload, createOptions(request, context)),
  ),
  defineRequest(
    {
      name: 'cose encrypt',
      summary: 'Encrypt a payload',
      description:
        'One secret key gives a COSE_Encrypt0, and other keys a COSE_Encrypt. If detached, the output is a map of message and ciphertext.',
      request: Type.Object({ ...SEALING, baseIv: BASE_IV }),
      ...OF_PAYLOAD,
      example: { ...HELLO, keys: EXAMPLE_SECRET_KEY },
    },
    ITEM_OUTPUT,
    (request, context) => {
      const options = createOptions(request, context);
      return request.detached === true
        ? Cbor.from(encryptDetached(request.payload, options)).encode()
        : encrypt(request.payload, options);
    },
  ),
  defineRequest(
    {
      name: 'cose verify',
      opensMessage: true,
      summary: 'Verify a signed or MACed message',
      description: 'Gives the payload, the headers and the key that was used, or refuses.',
      request: Type.Object({ ...LOCATED_MESSAGE, ...DETACHED_PAYLOAD, ...VERIFY_MEMBERS, nitro: NITRO }),
      ...OF_MESSAGE,
      query: ['at', 'payloadAt', ...VERIFY_QUERY, 'nitro'],
      example: { message: SIGNED_MESSAGE, keys: EXAMPLE_PUBLIC_KEY },
    },
    reportOutput(OPENED),
    (request, context) => verify(request.message, optionsOf(request, context)),
  ),
  defineRequest(
    {
      name: 'cose decrypt',
      opensMessage: true,
      summary: 'Decrypt a message',
      description: 'Gives the plaintext as payload, the headers and the key that was used, or refuses.',
      request: Type.Object({ ...LOCATED_MESSAGE, ...DETACHED_PAYLOAD, ...VERIFY_MEMBERS }),
      ...OF_MESSAGE,
      query: ['at', 'payloadAt', ...VERIFY_QUERY],
      example: { message: ENCRYPTED_MESSAGE, keys: EXAMPLE_SECRET_KEY },
    },
    reportOutput(OPENED),
    (request, context) => decrypt(request.message, optionsOf(request, context)),
  ),
  defineRequest(
    {
      name: 'cose inspect',
      summary: 'Show a message without checking it',
      description: 'Needs no key, and always says verified: false.',
      request: Type.Object({ ...LOCATED_MESSAGE, type: TYPE }),
      ...OF_MESSAGE,
      query: ['at', 'type'],
      example: { message: SIGNED_MESSAGE },
    },
    reportOutput(OPENED),
    ({ message, at, type }, { limits }) => inspect(message, { at, type, limits }),
  ),
  defineRequest(
    {
      name: 'cose prepare',
      summary: 'Give the bytes for a key elsewhere to sign',
      description: 'Takes what sign does. The key may be public, or absent if alg is given.',
      request: Type.Object({
        ...SIGNING,
        signer: described(PREPARE_OPTIONS.signer, 'With several signers, the index of one.'),
      }),
      ...OF_PAYLOAD,
      example: { ...HELLO, keys: EXAMPLE_PUBLIC_KEY },
    },
    ITEM_OUTPUT,
    (request, context) => prepare(request.payload, createOptions(request, context)),
  ),
  defineRequest(
    {
      name: 'cose assemble',
      summary: 'Make a message from a signature made elsewhere',
      description: 'Takes what prepare did, and the signature. It is checked if its key is given.',
      request: Type.Object({
        ...SIGNING,
        signature: Type.Union([Bytes(), Type.Array(Bytes())], {
          description: 'Raw or DER, in base64url. A list for several signers.',
        }),
      }),
      ...OF_PAYLOAD,
      query: [...OF_PAYLOAD.query, 'signature'],
      example: { ...HELLO, keys: EXAMPLE_PUBLIC_KEY, signature: SIGNATURE },
    },
    ITEM_OUTPUT,
    (request, context) => assemble(request.payload, request.signature, createOptions(request, context)),
  ),
  defineRequest(
    {
      name: 'cose countersign',
      summary: 'Add a countersignature to a message',
      description: 'It is of version 2. The message itself is not verified.',
      request: Type.Object({ ...LOCATED_MESSAGE, ...DETACHED_PAYLOAD, ...COUNTERSIGNING }),
      ...OF_MESSAGE,
      query: ['at', 'payloadAt', 'kid', 'type', 'alg', 'aad', 'enforceUse'],
      example: { message: SIGNED_MESSAGE, keys: EXAMPLE_PRIVATE_KEY },
    },
    ITEM_OUTPUT,
    (request, context) => countersign(request.message, optionsOf(request, context)),
  ),
  defineRequest(
    {
      name: 'cwt issue',
      summary: 'Issue a CBOR Web Token',
      description: 'It is signed, or MACed if the key is secret, unless type or alg says otherwise.',
      request: Type.Object({
        claims: Element({ description: 'By name, or by label.' }),
        ...CREATE_MEMBERS,
        signers: SIGNERS,
        recipients: RECIPIENTS,
        context: CONTEXT,
        baseIv: BASE_IV,
        willEncrypt: described(
          ISSUE_OPTIONS.willEncrypt,
          'The token will be encrypted next, so its claims may hold a symmetric key.',
        ),
      }),
      subject: 'claims',
      reads: 'element',
      query: [...CREATE_QUERY, 'willEncrypt'],
      example: { claims: { iss: ISSUER, exp: 1_900_000_000 }, keys: EXAMPLE_PRIVATE_KEY },
    },
    ITEM_OUTPUT,
    (request, context) => issueToken(request.claims, createOptions(request, context)),
  ),
  defineRequest(
    {
      name: 'cwt verify',
      opensMessage: true,
      summary: 'Verify a CBOR Web Token',
      description: 'Opens nested tokens, checks exp, nbf, iss and aud, and gives the claims.',
      request: Type.Object({
        ...LOCATED_MESSAGE,
        issuer: described(TOKEN_OPTIONS.issuer, 'What iss must be.'),
        audience: described(TOKEN_OPTIONS.audience, 'What aud must be, or hold.'),
        leeway: described(TOKEN_OPTIONS.leeway, 'The seconds by which exp and nbf may be missed.'),
        ...VERIFY_MEMBERS,
      }),
      ...OF_MESSAGE,
      query: ['at', 'issuer', 'audience', 'leeway', ...VERIFY_QUERY],
      example: { message: SIGNED_TOKEN, keys: EXAMPLE_PUBLIC_KEY, issuer: ISSUER, now: EXAMPLE_TIME },
    },
    reportOutput(TOKEN),
    (request, context) => verifyToken(request.message, optionsOf(request, context)),
  ),
];
