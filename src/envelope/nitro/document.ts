import { undefinedOnError } from '../../core/errors.js';
import type { Limits } from '../../core/limits.js';
import { Kind } from '../../core/wire/constants.js';
import { Cbor } from '../../element/cbor.js';
import type { CborMap } from '../../element/containers.js';
import type { Message } from '../cose/message/message.js';
import { includesBytes, utf8Bytes } from '#platform/bytes';

/** The fields that every attestation document of an AWS Nitro enclave has. */
const REQUIRED_FIELDS = {
  module_id: 'text',
  digest: 'text',
  timestamp: 'integer',
  pcrs: 'map',
  certificate: 'bytes',
  cabundle: 'array',
};
const MARK = utf8Bytes('cabundle');

/** The payload of a message, if that is a Nitro attestation document. Nothing in it has been verified. */
export function nitroDocumentOf(
  { kind, content }: Pick<Message, 'kind' | 'content'>,
  limits: Limits,
): CborMap | undefined {
  if (kind !== 'sign1' || content === undefined) return undefined;
  if (content[0]! >> 5 !== Kind.Map || !includesBytes(content, MARK)) return undefined;
  const document = undefinedOnError(() => Cbor.decode(content, 0, content.length, limits).asMap());
  const hasFields = Object.entries(REQUIRED_FIELDS).every(
    ([name, type]) => document?.get(name)?.kind === type,
  );
  return hasFields ? document : undefined;
}
