import type { Command } from 'commander';
import { TagwireError } from '../core/errors.js';
import type { RequestShape } from '../operations/operation.js';
import { kebab, repeated } from './flags.js';
import { readWholeFile } from './input.js';

interface FileMember {
  readonly description: string;
  readonly read: (files: readonly Buffer[]) => unknown;
}

function onlyFile(flag: string): FileMember['read'] {
  return ([only, another]) => {
    if (another !== undefined) throw new TagwireError('bad-request', `${flag} is given twice.`);
    return only;
  };
}

/** The members of requests that are too long or too secret for a flag's value. */
const FILE_MEMBERS: Readonly<Record<string, FileMember>> = {
  payload: {
    description: 'A file with the detached payload or ciphertext.',
    read: onlyFile('--payload'),
  },
  transcript: {
    description: 'A file with the session transcript, as CBOR, hex or base64.',
    read: onlyFile('--transcript'),
  },
  readerKey: {
    description: "A file with the reader's ephemeral private key.",
    read: onlyFile('--reader-key'),
  },
  anchors: {
    description: 'A file of certificates to trust, as PEM or DER. It may be repeated.',
    read: (files) => files,
  },
  crls: {
    description: 'A file of revocation lists, as PEM or DER. It may be repeated.',
    read: (files) => files,
  },
  certificates: {
    description: 'A file of untrusted certificates from which a chain may be built. It may be repeated.',
    read: (files) => files,
  },
};

function fileMembersOf(request: RequestShape | undefined): [string, FileMember][] {
  return Object.entries(FILE_MEMBERS).filter(
    ([name]) => request !== undefined && name in request.schema.properties && name !== request.subject,
  );
}

export function addFileFlags(command: Command, request: RequestShape | undefined): void {
  for (const [name, { description }] of fileMembersOf(request))
    command.option(`--${kebab(name)} <file>`, description, repeated);
}

/** The files that these flags name, each with its flag's name. */
export function filesOfFlags(
  command: Command,
  request: RequestShape | undefined,
): [name: string, path: string][] {
  return fileMembersOf(request).flatMap(([name]) =>
    ((command.getOptionValue(name) ?? []) as string[]).map((path): [string, string] => [kebab(name), path]),
  );
}

export function readFileFlags(command: Command, request: RequestShape | undefined): Record<string, unknown> {
  const entries = fileMembersOf(request).flatMap(([name, { read }]) => {
    const paths = command.getOptionValue(name) as string[] | undefined;
    return paths === undefined ? [] : [[name, read(paths.map(readWholeFile))] as const];
  });
  return Object.fromEntries(entries);
}
