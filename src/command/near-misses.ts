import type { Command } from 'commander';
import { TagwireError } from '../core/errors.js';
import { checkOption } from '../core/options/check.js';
import { isWithin, lettersOf, nearestChoice } from '../core/options/choices.js';
import { oneOf } from '../core/options/declare.js';
import { excerpt } from '../core/text/escape.js';
import { SERVER_SETTINGS } from '../http/settings.js';
import { variableOf } from './flags.js';
import { commandsFrom } from './help/command-tree.js';
import { say } from './messages.js';

const PREFIX = 'TAGWIRE_';
const KERNEL = `${PREFIX}KERNEL`;

/** Replaces Commander's suggestions, which offer `cose` for `decode`, by those that options get everywhere else. */
export function suggestNearNames(program: Command): void {
  for (const command of commandsFrom(program)) {
    command.showSuggestionAfterError(false).configureOutput({
      outputError(message, write) {
        write(message + suggestionFor(message, command));
      },
    });
  }
}

function suggestionFor(message: string, command: Command): string {
  const [, kind, given] = /^error: unknown (command|option) '([^=']*)/.exec(message) ?? [];
  if (given === undefined) return '';
  const help = command.createHelp();
  const names =
    kind === 'command'
      ? help.visibleCommands(command).map((each) => each.name())
      : help.visibleOptions(command).flatMap(({ long }) => long ?? []);
  const nearest = nearestChoice(given, names);
  if (nearest !== undefined) return `(Did you mean ${nearest}?)\n`;
  return kind === 'command' ? `The commands are ${names.join(', ')}.\n` : '';
}

/** Refuses a misspelled variable. Others with the prefix are left alone, since Kubernetes and users' scripts set some. */
export function checkVariables(): void {
  const given = Object.keys(process.env).filter((name) => name.startsWith(PREFIX));
  if (given.length === 0) return;
  const known = [...Object.keys(SERVER_SETTINGS.properties).map(variableOf), KERNEL];
  for (const name of given.filter((each) => !known.includes(each))) {
    const meant = known.find((each) => isWithin(lettersOf(name), lettersOf(each), 1));
    if (meant === undefined) continue;
    const message = `${excerpt(name)} is not a setting. Did you mean "${meant}"?`;
    // A script may well keep a file's name in TAGWIRE_KEY or TAGWIRE_SCHEMA, to give it as a flag.
    if (meant === `${name}S`) say(message);
    else throw new TagwireError('bad-request', message);
  }
  const kernel = process.env[KERNEL];
  if (kernel !== undefined && kernel !== '') checkOption(KERNEL, oneOf(['on', 'off']), kernel);
}
