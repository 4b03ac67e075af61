import { writeEncoded } from '../../core/text/base-encoding.js';
import { BaseEncoding } from '../../core/text/constants.js';
import { Option } from '../../kernel/abi.js';
import { runKernel } from '../../kernel/kernel.js';
import { accelerated } from '../accelerate.js';
import type { Format } from '../format.js';
import { HEX_DETECTION } from '../hex/detection.js';
import { readHex } from '../hex/read.js';
import { Loss } from '../loss.js';
import { CONCATENATED } from '../streaming.js';
import { looksLikeBase64, readBase64 } from './base64.js';

const KERNEL_OPTIONS: Partial<Record<BaseEncoding, Option>> = {
  [BaseEncoding.Base64]: Option.BytesAsBase64,
  [BaseEncoding.LowerHex]: Option.BytesAsHex,
};

const readDigits = accelerated('base64ToBytes', readBase64);

function spelling<Name extends string>(
  name: Name,
  extensions: string[],
  read: Format['read'],
  encoding: BaseEncoding,
): Format<Name> {
  return {
    name,
    mediaTypes: ['text/plain'],
    extensions,
    isText: true,
    isSequence: false,
    spellsCbor: true,
    checksWhileReading: false,
    checksWhileWriting: false,
    read,
    write(cbor, output, { limits }) {
      const kernel = runKernel('bytesToDigits', cbor, KERNEL_OPTIONS[encoding] ?? 0, limits);
      if (kernel === undefined) writeEncoded(output, cbor, cbor.start, cbor.end, encoding);
      else kernel.appendTo(output);
      return Loss.None;
    },
  };
}

export const hex: Format<'hex'> = {
  ...spelling('hex', ['.hex'], readHex, BaseEncoding.LowerHex),
  streamLayout: () => CONCATENATED,
  detection: HEX_DETECTION,
};

export const base64: Format<'base64'> = {
  ...spelling('base64', ['.b64', '.base64'], readDigits, BaseEncoding.Base64),
  detection: {
    rank: 2,
    isMeant: looksLikeBase64,
    resembles: (start) => /^\s*[\w+/-]+([\r\n][\s\w+/-]*)?[=\s]*$/.test(start),
  },
};

export const base64url: Format<'base64url'> = spelling('base64url', [], readDigits, BaseEncoding.Base64Url);
