import { TagwireError } from '../../core/errors.js';
import type { Result } from '../../keys/result.js';
import type { SignatureVerdict } from './message/results.js';

export function invalid(message: string, path: string, offset?: number): TagwireError {
  return new TagwireError('invalid-envelope', message, { path, offset });
}

export function badRequest(message: string, path?: string): TagwireError {
  return new TagwireError('bad-request', message, { path });
}

/** A message that is well-formed, and not to be believed. */
export class VerificationError extends TagwireError {
  override readonly name: string = 'VerificationError';
  /** For a message with several signatures, the verdict on each. */
  readonly signatures: readonly SignatureVerdict[] | undefined;

  constructor(message: string, path?: string, signatures?: readonly SignatureVerdict[]) {
    super('verification-failed', message, { path });
    this.signatures = signatures;
  }
}

export function verificationFailed(reason: string): VerificationError {
  return new VerificationError(`The message is refused: ${reason}.`);
}

/** The value of a check that the message must pass. */
export function requireSuccess<Value>(result: Result<Value>): Value {
  if (result.ok) return result.value;
  throw verificationFailed(result.reason);
}
