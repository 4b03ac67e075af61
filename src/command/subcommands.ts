import type { Operation } from '../operations/operation.js';
import { transcode } from '../operations/transcode.js';

const coseOperations = async (): Promise<readonly Operation[]> =>
  (await import('../operations/cose/operations.js')).COSE_OPERATIONS;

/** By the first word of their names. The bundler makes a chunk of each import, so a run loads only what it needs. */
const LOADERS = new Map<string, () => Promise<readonly Operation[]>>([
  ['transcode', () => Promise.resolve([transcode])],
  ['validate', async () => [(await import('../operations/validate.js')).validate]],
  ['inspect', async () => [(await import('../operations/inspect/operation.js')).inspect]],
  [
    'envelope',
    async () => [
      (await import('../operations/envelope/wrap.js')).envelopeWrap,
      (await import('../operations/envelope/unwrap.js')).envelopeUnwrap,
    ],
  ],
  ['cose', coseOperations],
  ['cwt', coseOperations],
  ['mdoc', async () => [(await import('../operations/mdoc/verify.js')).mdocVerify]],
  ['keys', async () => [(await import('../operations/cose/convert-key.js')).convertKey]],
  ['gordian', async () => (await import('../operations/gordian/operations.js')).GORDIAN_OPERATIONS],
]);

/** The operations whose names start with this word. */
export async function loadOperations(word: string): Promise<readonly Operation[]> {
  const loaded = (await LOADERS.get(word)?.()) ?? [];
  return loaded.filter(({ name }) => name.split(' ', 1)[0] === word);
}
