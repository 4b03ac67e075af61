import { type Static, type TObject, type TProperties, Type } from 'typebox';
import { TagwireError } from '../../core/errors.js';
import { resultTooLarge } from '../../core/limits.js';
import { decodeGiven } from '../../envelope/gordian/build.js';
import { compress, decompress } from '../../envelope/gordian/compress.js';
import { elide, restore, reveal } from '../../envelope/gordian/elide.js';
import { encode } from '../../envelope/gordian/encode.js';
import { decrypt, encrypt } from '../../envelope/gordian/encrypt.js';
import type { Envelope } from '../../envelope/gordian/envelope.js';
import { notation } from '../../envelope/gordian/notation.js';
import { confirm, prove } from '../../envelope/gordian/proof.js';
import { sign, verify } from '../../envelope/gordian/sign.js';
import { mermaid, rowsOf, shortSummary, tree } from '../../envelope/gordian/tree.js';
import type { KeyInput } from '../../keys/import.js';
import { KeySource } from '../../keys/key-source.js';
import { isSensitive } from '../../keys/key.js';
import { Bytes, Element } from '../../serial/types/built-in.js';
import type { Operation } from '../operation.js';
import { type Context, defineMaker, defineReporter, type RequestOperation } from '../requests/define.js';
import { gordianBuild } from './build.js';

const { Optional } = Type;

const ENVELOPE = Type.Union([Type.String(), Bytes()], { description: 'Its CBOR, or its UR.' });
const digests = (description: string): Type.TArray<Type.TString> =>
  Type.Array(Type.String(), { description: `${description}, by their digests in hex.` });
const SOME_PARTS = { targets: Optional(digests('The parts, if not the whole')) };
const KEYS = {
  keys: Optional(Element({ description: 'The only keys to use: URs, or any form that COSE takes.' })),
  key: Optional(Element({ description: 'The same, for one.' })),
  kid: Optional(Type.String({ description: 'Chooses a key from the keyring.' })),
};

const ALICE = 'ur:envelope/lftpsoihfpjziniaihoytpsoihjejtjlktjktpsoiafwjlidutgmnnns';
const KNOWS_BOB = '78d666eb8f4c0977a0425ab6aa21ea16934a6bc97c6f0c3abaefac951c1714a2';

interface About<Members extends TProperties> extends Pick<Operation, 'summary' | 'description' | 'pace'> {
  readonly members: Members;
  readonly query: readonly (keyof Members & string)[];
  readonly example: object;
}

type Act<Members extends TProperties, Result> = (
  envelope: Envelope,
  request: Static<TObject<Members>>,
  context: Context,
) => Result;

function onEnvelope<Members extends TProperties>(
  verb: string,
  { members, example, ...about }: About<Members>,
): RequestOperation<TObject> {
  const request = Type.Object({ envelope: ENVELOPE, ...(members as TProperties) });
  return {
    ...about,
    name: `gordian ${verb}`,
    request,
    subject: 'envelope',
    reads: 'item',
    example: { envelope: ALICE, ...example },
  };
}

function acting<Members extends TProperties, Result>(
  act: Act<Members, Result>,
): (request: object, context: Context) => Result {
  return (request, context) =>
    act(
      decodeGiven((request as { envelope: string }).envelope, context.limits),
      request as Static<TObject<Members>>,
      context,
    );
}

function changer<Members extends TProperties>(
  verb: string,
  about: About<Members>,
  change: Act<Members, Envelope>,
): Operation {
  return defineMaker(onEnvelope(verb, about), (request, context) => {
    const changed = acting(change)(request, context);
    const { maxOutputBytes } = context.limits;
    if (changed.size > maxOutputBytes) throw resultTooLarge(maxOutputBytes);
    return encode(changed);
  });
}

function reporter<Members extends TProperties, Report extends TObject>(
  verb: string,
  about: About<Members>,
  report: Report,
  examine: Act<Members, Static<Report>>,
): Operation {
  return defineReporter(onEnvelope(verb, about), report, acting(examine));
}

/** The request's own keys. Else the keyring's: the one with the kid, or to open something, all. */
function keysFor(
  { keys, key, kid }: Static<TObject<typeof KEYS>>,
  { keyring }: Context,
  isOpening: boolean,
): KeyInput {
  if ([keys, key, kid].filter((each) => each !== undefined).length > 1)
    throw new TagwireError('bad-request', 'Give one of keys, key and kid.');
  const source = new KeySource({ keyring });
  if (kid === undefined) return keys ?? key ?? (isOpening ? source.keys : source.choose([], isSensitive));
  return source.choose([kid], isSensitive);
}

const INSPECTION = Type.Object({
  digest: Type.String(),
  notation: Type.String(),
  tree: Type.String(),
  mermaid: Optional(Type.String()),
  parts: Type.Array(
    Type.Object({
      digest: Type.String(),
      depth: Type.Integer(),
      role: Optional(Type.String()),
      summary: Type.String(),
    }),
    {
      description: 'The lines of the tree, with whole digests.',
    },
  ),
});

const VERIFIED = Type.Object({
  verified: Type.Literal(true),
  content: Bytes({ description: 'All that the signatures cover, as an envelope, unwrapped.' }),
  digest: Type.String({ description: 'Of the content.' }),
  notation: Type.String({ description: 'Of the content.' }),
  unsignedAssertions: Type.Integer({
    description: 'How many other assertions stand beside the signatures, and are not covered.',
  }),
  signers: Type.Array(Type.Object({ scheme: Type.String(), publicKey: Bytes() })),
});

export const GORDIAN_OPERATIONS: readonly Operation[] = [
  gordianBuild,
  reporter(
    'inspect',
    {
      summary: 'Show an envelope',
      description: 'Gives its digest, its notation and its digest tree.',
      members: { mermaid: Optional(Type.Boolean({ description: 'Add the tree as a Mermaid flowchart.' })) },
      query: ['mermaid'],
      example: {},
    },
    INSPECTION,
    (envelope, request) => ({
      digest: envelope.digest,
      notation: notation(envelope),
      tree: tree(envelope),
      mermaid: request.mermaid === true ? mermaid(envelope) : undefined,
      parts: rowsOf(envelope).map(({ part, level, role }) => ({
        digest: part.digest,
        depth: level,
        role,
        summary: shortSummary(part),
      })),
    }),
  ),
  changer(
    'elide',
    {
      summary: 'Hide parts of an envelope',
      description: 'Its digest stays the same. A digest that is not in the envelope is refused.',
      members: {
        remove: Optional(digests('The parts to hide')),
        reveal: Optional(digests('The only parts to show')),
      },
      query: ['remove', 'reveal'],
      example: { remove: [KNOWS_BOB] },
      pace: 'unknown',
    },
    (envelope, request, { limits }) => {
      if ((request.remove === undefined) === (request.reveal === undefined))
        throw new TagwireError('bad-request', 'Give either remove or reveal.');
      if (request.remove?.length === 0)
        throw new TagwireError('bad-request', 'There is nothing to remove.', { path: '/remove' });
      return request.remove
        ? elide(envelope, request.remove, limits)
        : reveal(envelope, request.reveal!, limits);
    },
  ),
  changer(
    'restore',
    {
      summary: 'Put elided parts back',
      description: 'Each is found by its digest.',
      members: {
        parts: Type.Array(ENVELOPE, { description: 'The elided parts, or envelopes that hold them.' }),
      },
      query: ['parts'],
      example: { envelope: '2MiC2MllQWxpY2VYIHjWZuuPTAl3oEJatqoh6haTSmvJfG8MOrrvrJUcFxSi', parts: [ALICE] },
      pace: 'unknown',
    },
    (envelope, { parts }, { limits }) =>
      restore(
        envelope,
        parts.map((part) => decodeGiven(part, limits)),
      ),
  ),
  changer(
    'prove',
    {
      summary: 'Prove that parts are in an envelope',
      description: 'The proof is the envelope with everything elided but the way to them.',
      members: { targets: digests('The parts') },
      query: ['targets'],
      example: { targets: [KNOWS_BOB] },
    },
    (envelope, { targets }) => prove(envelope, targets),
  ),
  reporter(
    'confirm',
    {
      summary: 'Confirm a proof',
      description:
        'The envelope is the proof. It is refused unless it has the digest root and shows all targets.',
      members: {
        root: Type.String({ description: 'The digest that is trusted.' }),
        targets: digests('The parts'),
      },
      query: ['root', 'targets'],
      example: {
        root: '8955db5e016affb133df56c11fe6c5c82fa3036263d651286d134c7e56c0e9f2',
        targets: [KNOWS_BOB],
      },
    },
    Type.Object({ confirmed: Type.Literal(true) }),
    (proof, { root, targets }) => {
      if (confirm(proof, root, targets)) return { confirmed: true as const };
      throw new TagwireError('verification-failed', 'The proof does not show these parts under this root.');
    },
  ),
  changer(
    'compress',
    {
      summary: 'Compress an envelope, or parts of it',
      description: 'Its digest stays the same.',
      members: SOME_PARTS,
      query: ['targets'],
      example: {},
    },
    (envelope, { targets }) => compress(envelope, targets),
  ),
  changer(
    'decompress',
    {
      summary: 'Decompress an envelope',
      description: 'Each compressed part is checked against its digest.',
      members: {},
      query: [],
      example: {},
      pace: 'unknown',
    },
    (envelope, _request, { limits }) => decompress(envelope, limits),
  ),
  changer(
    'encrypt',
    {
      summary: 'Encrypt an envelope, or parts of it',
      description: 'Its digest stays the same.',
      members: { ...KEYS, ...SOME_PARTS },
      query: ['kid', 'targets'],
      example: { kid: 'shared' },
    },
    (envelope, request, context) => encrypt(envelope, keysFor(request, context, false), request.targets),
  ),
  changer(
    'decrypt',
    {
      summary: 'Decrypt an envelope',
      description: 'Each part that a key opens is checked against its digest.',
      members: KEYS,
      query: ['kid'],
      example: { kid: 'shared' },
    },
    (envelope, request, context) => decrypt(envelope, keysFor(request, context, true), context.limits),
  ),
  changer(
    'sign',
    {
      summary: 'Sign an envelope',
      description: 'It is wrapped first, so that the signature covers its assertions.',
      members: {
        ...KEYS,
        wrap: Optional(Type.Boolean({ description: 'Wrap the envelope first.', 'x-default': true })),
      },
      query: ['kid', 'wrap'],
      example: { kid: 'issuer' },
    },
    (envelope, request, context) => sign(envelope, keysFor(request, context, false), request),
  ),
  reporter(
    'verify',
    {
      summary: 'Verify the signatures on an envelope',
      description: 'Gives what they cover, or refuses.',
      members: {
        ...KEYS,
        require: Optional(
          Type.Enum(['any', 'all'], { description: 'How many of the keys must have signed. Default: any.' }),
        ),
      },
      query: ['kid', 'require'],
      example: { kid: 'issuer' },
    },
    VERIFIED,
    (envelope, request, context) => {
      const { content, unsignedAssertions, signers } = verify(
        envelope,
        keysFor(request, context, true),
        request,
      );
      return {
        verified: true as const,
        content: encode(content),
        digest: content.digest,
        notation: notation(content),
        unsignedAssertions,
        signers: [...signers],
      };
    },
  ),
];
