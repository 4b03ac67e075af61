import { type Command, Option } from 'commander';
import type { RequestShape } from '../operations/operation.js';
import { repeated } from './flags.js';
import type { GivenKeys } from './given-keys.js';

export interface KeyFlags {
  readonly key?: readonly string[];
  readonly keys?: readonly string[];
  readonly kid?: string;
  readonly anchors?: readonly string[];
  readonly require?: string;
}

/** Every subcommand accepts the flags, so that one set of settings fits them all. */
export function addKeyFlags(command: Command, request: RequestShape | undefined): void {
  const usesKeys = request !== undefined && 'keys' in request.schema.properties;
  const key = new Option(
    '--key <path>',
    'A file with one or more keys, or a folder of such files. It may be repeated.',
  );
  const keys = new Option(
    '--keys <path>',
    usesKeys
      ? 'The same, for one path. --key overrides it.'
      : 'The keyring, which this command does not use.',
  );
  command.addOption(key.argParser(repeated).hideHelp(!usesKeys));
  command.addOption(keys.argParser(repeated).env('TAGWIRE_KEYS'));
}

export async function readKeyFlags(command: Command, request: RequestShape | undefined): Promise<GivenKeys> {
  const { key, keys } = command.opts<KeyFlags>();
  if (request === undefined || (key ?? keys) === undefined) return {};
  return (await import('./given-keys.js')).readGivenKeys(command, request);
}
