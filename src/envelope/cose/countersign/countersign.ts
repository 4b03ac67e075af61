import { Source } from '../../../core/buffers/source.js';
import { resolveLimits } from '../../../core/limits.js';
import { checkOptions } from '../../../core/options/check.js';
import { Kind } from '../../../core/wire/constants.js';
import { itemEnd, scannerAt } from '../../../core/wire/scanner.js';
import { Cbor } from '../../../element/cbor.js';
import { makeSignature } from '../../../keys/algorithms/signature.js';
import { badRequest } from '../errors.js';
import { Header } from '../headers/parameters.js';
import { checkLayerCount, type MakeOptions, partiesOf } from '../message/create.js';
import { layersOf } from '../message/inspect.js';
import { locate, type MessageInput, type PayloadOptions } from '../message/locate.js';
import { NO_BYTES } from '../message/message.js';
import { parseMessage, type ParseOptions } from '../message/parse.js';
import { toBeCountersigned } from '../message/structures.js';
import { COUNTERSIGN_OPTIONS } from '../options.js';
import { signerOf } from '../sign/sign.js';

/** The keys and headers of the countersignatures. */
export interface CountersignOptions
  extends Omit<MakeOptions, 'detached' | 'tags'>, ParseOptions, PayloadOptions {}

/**
 * Adds a version 2 countersignature for each key. Only the unprotected header changes, and the message is not verified.
 * With `at`, the result is the message alone.
 */
export function countersign(input: MessageInput, options: CountersignOptions): Uint8Array<ArrayBuffer> {
  checkOptions(COUNTERSIGN_OPTIONS, options);
  const { message, payload } = locate(input, options);
  const target = parseMessage(message, options);
  const content = target.content ?? payload;
  if (content === undefined) throw badRequest('The payload is detached, and none is given.', '/payload');
  if (target.protected.has(Header.Countersignature))
    throw badRequest('The message has a countersignature in its protected header.');
  const added = partiesOf(options, undefined, 'signature').map((party) => {
    const { headers, algorithm, key } = signerOf(
      { alg: options.alg, protected: options.protected, unprotected: options.unprotected, ...party },
      options,
    );
    return [
      ...headers.items(),
      makeSignature(
        algorithm,
        key!.material,
        toBeCountersigned(2, target, headers, options.aad ?? NO_BYTES, content),
      ),
    ];
  });
  checkLayerCount(layersOf(target).length - 1 + added.length);
  const earlier = target.unprotected.get(Header.Countersignature)?.asArray();
  const all = [...(earlier?.at(0)?.kind === 'bytes' ? [earlier] : (earlier ?? [])), ...added];
  const others = target.unprotected.entries.filter(([label]) => label.toValue() !== Header.Countersignature);
  const unprotected = Cbor.map([...others, [Header.Countersignature, all.length === 1 ? all[0] : all]]);

  const [source, limits] = [Source.of(message), resolveLimits(options.limits)];
  const scanner = scannerAt(source, 0, limits);
  while (scanner.kind === Kind.Tag) scanner.next();
  const start = itemEnd(source, scanner.position, limits);
  return new Uint8Array(
    Buffer.concat([
      message.subarray(0, start),
      unprotected.encode(),
      message.subarray(itemEnd(source, start, limits)),
    ]),
  );
}
