import { statSync } from 'node:fs';
import type { Command } from 'commander';
import { type Static, Type } from 'typebox';
import { TagwireError } from '../core/errors.js';
import { FORMATS } from '../formats/table.js';
import { isThumbprint, KEY_FORMATS } from '../keys/formats/export.js';
import { generateKey } from '../keys/generate.js';
import { spellKey } from '../operations/cose/convert-key.js';
import { text } from '../operations/options/common.js';
import { addOptionFlags, readFlags } from './flags.js';
import { keyFormatOf } from './key-files.js';
import { sayWhatWasWritten } from './output-name.js';
import { binaryToTerminal, openSink } from './sink.js';

const OPTIONS = Type.Object({
  alg: Type.String({ description: 'The algorithm that the key is for.', default: 'ES256' }),
  curve: text('For EdDSA and ECDH, the curve, such as X25519.'),
  kid: text('The name of the key.'),
  // A thumbprint would be all that is left of the new key.
  format: Type.Optional(
    Type.Enum([...KEY_FORMATS.filter((format) => !isThumbprint(format)), 'cose'], {
      description: 'The form of the output; cose is cose-key. Default: jwk.',
    }),
  ),
});

/** It has no route, so that no private key is ever made at a distance. */
export function addGenerateKey(keys: Command): void {
  const command = keys
    .command('generate')
    .description('Make a private or secret key')
    .option('-o, --output <file>', 'Write it to this file, which only you can read.')
    .option('--force', 'Replace that file if it exists.');
  addOptionFlags(command, OPTIONS);
  command.action(async ({ output, force }: { output?: string; force?: boolean }) => {
    const { alg, format, ...options } = { ...keyFormatOf(output), ...readFlags(command, OPTIONS) } as Static<
      typeof OPTIONS
    >;
    if (
      output !== undefined &&
      force !== true &&
      statSync(output, { throwIfNoEntry: false })?.isFile() === true &&
      statSync(output).size > 0
    )
      throw new TagwireError(
        'bad-request',
        `${output} exists, and may hold a key. Remove it first, or give --force.`,
      );
    const form = spellKey(generateKey(alg, options), format, false, true);
    const sink = await openSink(output, true);
    let isWhole = false;
    try {
      if (typeof form !== 'string' && sink.isTerminal)
        throw binaryToTerminal('Redirect it, or give -o FILE.');
      await sink.write(typeof form === 'string' ? Buffer.from(`${form.trimEnd()}\n`) : form);
      isWhole = true;
    } finally {
      await sink.close(isWhole);
    }
    sayWhatWasWritten(output, FORMATS.cbor, format ?? 'jwk');
  });
}
