import { Optional, Type } from 'typebox';
import { TagwireError } from '../../core/errors.js';
import { mermaid } from '../../envelope/gordian/display/mermaid.js';
import { notation } from '../../envelope/gordian/display/notation.js';
import { rowsOf, shortSummary, tree } from '../../envelope/gordian/display/tree.js';
import { decodeGiven } from '../../envelope/gordian/encoding/decode.js';
import { compress, decompress } from '../../envelope/gordian/obscure/compress.js';
import { elide, restore, reveal } from '../../envelope/gordian/obscure/elide.js';
import { confirm, prove } from '../../envelope/gordian/obscure/proof.js';
import type { Operation } from '../operation.js';
import { COMPRESSED_ENVELOPE } from '../requests/examples.js';
import { gordianBuild } from './build.js';
import { ALICE, defineReport, defineTransform, digests, ENVELOPE, SOME_PARTS } from './define.js';
import { KEYED_OPERATIONS } from './keyed.js';

const KNOWS_BOB = '78d666eb8f4c0977a0425ab6aa21ea16934a6bc97c6f0c3abaefac951c1714a2';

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

export const GORDIAN_OPERATIONS: readonly Operation[] = [
  gordianBuild,
  defineReport(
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
  defineTransform(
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
      cost: 'unknown',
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
  defineTransform(
    'restore',
    {
      summary: 'Put elided parts back',
      description: 'Each is found by its digest.',
      members: {
        parts: Type.Array(ENVELOPE, { description: 'The elided parts, or envelopes that hold them.' }),
      },
      query: ['parts'],
      example: { envelope: '2MiC2MllQWxpY2VYIHjWZuuPTAl3oEJatqoh6haTSmvJfG8MOrrvrJUcFxSi', parts: [ALICE] },
      cost: 'unknown',
    },
    (envelope, { parts }, { limits }) =>
      restore(
        envelope,
        parts.map((part) => decodeGiven(part, limits)),
        limits,
      ),
  ),
  defineTransform(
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
  defineReport(
    'confirm',
    {
      summary: 'Confirm a proof',
      description:
        'The envelope is the proof. It is refused unless it has the digest root and shows all targets.',
      opensMessage: true,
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
  defineTransform(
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
  defineTransform(
    'decompress',
    {
      summary: 'Decompress an envelope',
      description: 'Each compressed part is checked against its digest.',
      members: {},
      query: [],
      example: { envelope: COMPRESSED_ENVELOPE },
      cost: 'unknown',
    },
    (envelope, _request, { limits }) => decompress(envelope, limits),
  ),
  ...KEYED_OPERATIONS,
];
