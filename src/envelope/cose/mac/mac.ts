import { checkOptions } from '../../../core/options/check.js';
import { makeMac } from '../../../keys/algorithms/mac.js';
import { encodeMessage } from '../message/create.js';
import { NO_BYTES } from '../message/message.js';
import { toBeMaced } from '../message/structures.js';
import { MAC_OPTIONS } from '../options.js';
import { bodyOf, type MacOptions } from '../recipients/body.js';

/** Makes a COSE_Mac0 or a COSE_Mac. */
export function mac(payload: Uint8Array, options: MacOptions): Uint8Array<ArrayBuffer> {
  checkOptions(MAC_OPTIONS, options);
  const { type, headers, algorithm, secret, rest } = bodyOf('mac', ['mac0', 'mac'], options);
  const tag = makeMac(
    algorithm,
    secret,
    toBeMaced(headers, type === 'mac', options.aad ?? NO_BYTES, payload),
  );
  return encodeMessage(
    type,
    [...headers.items(), options.detached === true ? null : payload, tag, ...rest],
    options,
  );
}
