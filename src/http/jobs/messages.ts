// What a worker and its job processes say to each other. A message is the length of its head, the head, and any bytes.
import { createSecretKey } from 'node:crypto';
import { serialize } from 'node:v8';
import { Cbor } from '../../element/cbor.js';
import { readKeys } from '../../keys/formats/import.js';
import type { Key } from '../../keys/key.js';
import type { OperationRequest, OperationResult } from '../../operations/operation.js';
import type { Overrun } from './watchdog.js';

/** The input follows it. */
export interface Task {
  readonly request: Omit<OperationRequest, 'keyring'>;
  /** Set if the keyring is not the one that the process has had. */
  readonly keys: readonly PackedKey[] | undefined;
  readonly length: number;
  /** By how much the process may have grown since its start. */
  readonly maxBytes: number;
  readonly maxSeconds: number;
}

export type Reply =
  /** The output follows it. An `Error` is a bug. */
  | { readonly kind: 'result'; readonly result: OperationResult | Error; readonly length: number }
  /** At the start, and after each job. The times and sizes are those of the whole process. */
  | { readonly kind: 'ready'; readonly cpuSeconds: number; readonly residentBytes: number };

export const CHANNEL = 3;
export const LENGTH_BYTES = 4;

export function encodeHead(head: Task | Reply): Buffer {
  const bytes = serialize(head);
  const message = Buffer.concat([Buffer.alloc(LENGTH_BYTES), bytes]);
  message.writeUInt32LE(bytes.length);
  return message;
}

/** Why a process has ended itself, by the last words of its watchdog or of the engine. */
export function overrunIn(standardError: string): Overrun | undefined {
  if (standardError.includes('out of time')) return 'time';
  return /out of memory|invalid size/.test(standardError) ? 'memory' : undefined;
}

/** A `KeyObject` cannot leave its process. */
type PackedKey = Omit<Key, 'material'> & { readonly material: Uint8Array };

export function packKey({ material, ...rest }: Key): PackedKey {
  const type = material.type === 'public' ? 'spki' : 'pkcs8';
  return {
    ...rest,
    material: rest.type === 'oct' ? material.export() : material.export({ format: 'der', type }),
  };
}

export function unpackKey({ material, ...rest }: PackedKey): Key {
  return {
    ...rest,
    material:
      rest.type === 'oct'
        ? createSecretKey(material)
        : readKeys(Cbor.bytes(material), 'unsupported', true)[0]!.material,
  };
}
