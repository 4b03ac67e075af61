import type { Command } from 'commander';
import { readFileSync } from 'node:fs';
import { Cbor } from '../element/cbor.js';
import { isUr } from '../envelope/gordian/ur.js';
import type { RequestShape } from '../operations/operation.js';

interface FileMember {
  readonly description: string;
  readonly read: (bytes: Buffer) => unknown;
}

/** The members of requests that are too long or too secret for a flag's value. */
const FILE_MEMBERS: Readonly<Record<string, FileMember>> = {
  payload: { description: 'A file with the detached payload or ciphertext.', read: (bytes) => bytes },
  anchors: { description: 'A file of certificates to trust, as PEM or DER.', read: (bytes) => [bytes] },
  key: {
    description: 'A file with the key, which may be a UR.',
    read: (bytes) => (isUr(bytes.toString()) ? Cbor.text(bytes.toString().trim()) : Cbor.bytes(bytes)),
  },
};

function fileMembersOf(request: RequestShape | undefined): [string, FileMember][] {
  return Object.entries(FILE_MEMBERS).filter(
    ([name]) => request !== undefined && name in request.schema.properties && name !== request.subject,
  );
}

export function addFileFlags(command: Command, request: RequestShape | undefined): void {
  for (const [name, { description }] of fileMembersOf(request))
    command.option(`--${name} <file>`, description);
}

export function readFileFlags(command: Command, request: RequestShape | undefined): Record<string, unknown> {
  const entries = fileMembersOf(request).flatMap(([name, { read }]) => {
    const path = command.getOptionValue(name) as string | undefined;
    return path === undefined ? [] : [[name, read(readFileSync(path))] as const];
  });
  return Object.fromEntries(entries);
}
