import { type Limits, resolveLimits } from '../../core/limits.js';
import { isBuiltIn } from '../../core/realms.js';
import { excerpt } from '../../core/text/escape.js';
import type { CborMap } from '../../element/containers.js';
import type { CborElement } from '../../element/kinds.js';
import { parseBytes } from '../../formats/base/text-bytes.js';
import { atOddsWith, timeText } from '../../keys/times.js';
import { badRequest, VerificationError } from '../cose/errors.js';
import type { Verified } from '../cose/message/results.js';
import { nitroDocumentOf } from './document.js';
import { equalBytes, hexText } from '#platform/bytes';

/** What an enclave's attestation must say. */
export interface NitroOptions {
  /** The measurements in hex, by the index of their register. */
  readonly pcrs?: Readonly<Record<string, string>> | undefined;
  /** The challenge that you gave the enclave. */
  readonly nonce?: Uint8Array | undefined;
  /** How many seconds ago it may have been made. */
  readonly maxAge?: number | undefined;
  /** Whether the enclave may run in debug mode. Default false. */
  readonly allowDebug?: boolean | undefined;
}

interface Options {
  readonly nitro?: NitroOptions | undefined;
  readonly now?: number | undefined;
  readonly limits?: Partial<Limits> | undefined;
}

const PCR_INDEX = /^([12]?\d|3[01])$/;
/** By so many seconds the enclave's clock may be ahead. */
const MAX_SKEW = 60;

/** Checks what is expected of an attestation, and adds the rest to its report. Another message stays as it is. */
export function checkAttestation(verified: Verified, { nitro, now, limits }: Options): Verified {
  const document = nitroDocumentOf({ kind: verified.type, content: verified.payload }, resolveLimits(limits));
  if (document === undefined) {
    if (nitro === undefined) return verified;
    throw new VerificationError('The message is not a Nitro attestation.', '/2');
  }
  const { nonce, maxAge, allowDebug = false } = nitro ?? {};
  const pcrs = isBuiltIn(nitro?.pcrs, 'Map') ? [...nitro.pcrs] : Object.entries(nitro?.pcrs ?? {});
  const measured = document.get('pcrs')!.asMap();
  // The first register measures the whole image. Those of the parent instance need not be zero.
  const debug = bytesIn(measured.get(0))?.every((byte) => byte === 0) === true;
  if (debug && nitro !== undefined && !allowDebug)
    throw new VerificationError(
      'The enclave runs in debug mode, so its measurements are zero and its parent can read its memory. allowDebug accepts that.',
      '/2/pcrs/0',
    );
  for (const [index, expected] of pcrs) checkRegister(measured, String(index), expected);
  if (nonce !== undefined) checkNonce(bytesIn(document.get('nonce')), nonce);
  if (maxAge !== undefined) checkAge(document, maxAge, now ?? Date.now() / 1000);
  return {
    ...verified,
    notChecked: [
      ...(verified.notChecked ?? []),
      ...(pcrs.length === 0 ? (['nitro-measurements'] as const) : []),
      ...(nonce === undefined ? (['nitro-nonce'] as const) : []),
      ...(maxAge === undefined ? (['nitro-age'] as const) : []),
    ],
    nitro: { debug },
  };
}

function bytesIn(value: CborElement | undefined): Uint8Array | undefined {
  return value?.kind === 'bytes' ? value.value : undefined;
}

function checkRegister(measured: CborMap, index: string, digits: unknown): void {
  const expected = typeof digits === 'string' ? parseBytes(digits, 'base16') : undefined;
  if (!PCR_INDEX.test(index) || expected === undefined)
    throw badRequest(
      `pcrs must map an index from 0 to 31 to hex, which ${excerpt(index)} does not.`,
      '/nitro/pcrs',
    );
  const actual = bytesIn(measured.get(Number(index)));
  if (actual === undefined) throw new VerificationError(`The attestation has no PCR${index}.`, '/2/pcrs');
  if (!equalBytes(actual, expected))
    throw new VerificationError(
      `PCR${index} is ${hexText(actual.subarray(0, 64))}, which is not what is expected.`,
      `/2/pcrs/${index}`,
    );
}

function checkNonce(actual: Uint8Array | undefined, expected: Uint8Array): void {
  if (actual === undefined || !equalBytes(actual, expected))
    throw new VerificationError(
      `The attestation has ${actual === undefined ? 'no' : 'another'} nonce.`,
      '/2/nonce',
    );
}

function checkAge(document: CborMap, maxAge: number, now: number): void {
  const made = Number(document.get('timestamp')!.asInteger().value) / 1000;
  if (now - made <= maxAge && made - now <= MAX_SKEW) return;
  const problem = made > now ? 'is from the future' : `is older than ${maxAge} seconds`;
  throw new VerificationError(
    `The attestation ${problem}: it was made at ${timeText(made)}${atOddsWith(now)}.`,
    '/2/timestamp',
  );
}
