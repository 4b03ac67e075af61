import { isUtf8 } from 'node:buffer';
import type { Command } from 'commander';
import { TagwireError } from '../core/errors.js';
import type { Operation, OperationRequest } from '../operations/operation.js';
import { binaryToTerminal, type Sink } from './sink.js';

export function addPayloadFlag(command: Command, { report }: Operation): void {
  if (report !== undefined && 'payload' in report.properties)
    command.option('--payload-only', 'Write the bytes of the payload, and no report.');
}

export function optionsForPayload(options: OperationRequest['options']): OperationRequest['options'] {
  if (options.to !== undefined)
    throw new TagwireError('bad-request', 'Give --to or --payload-only, not both.');
  return { ...options, to: 'cbor' };
}

/** Takes a report as CBOR, and passes on its payload. */
export function payloadSink(sink: Sink): Sink {
  return {
    ...sink,
    isTerminal: false,
    hasColor: false,
    async write(report) {
      const { Cbor } = await import('../element/cbor.js');
      const payload = Cbor.decode(report).asMap().get('payload')?.asBytes().value;
      if (payload === undefined)
        throw new TagwireError('bad-request', 'The payload is encrypted or detached.');
      if (sink.isTerminal && !isUtf8(payload)) throw binaryToTerminal('Redirect it, or give -o FILE.');
      return sink.write(payload);
    },
  };
}
