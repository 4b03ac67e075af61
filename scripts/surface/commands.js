// The surface of the command line, as its help gives it.
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import { nodeOf } from './tree.js';

export async function commandsOf(root) {
  const { bin } = JSON.parse(readFileSync(resolve(root, 'package.json'), 'utf8'));
  const helpOf = async (words) =>
    (await promisify(execFile)(process.execPath, [resolve(root, bin.tagwire), ...words, '--help'])).stdout;
  return nodeOf(await readCommand(helpOf, []));
}

export async function readCommand(helpOf, words) {
  const help = await helpOf(words);
  const command = {};
  for (const entry of help.match(/^ {2}-.*(\n {3,}.*)*/gm) ?? []) {
    const [, names, value, text] = /^((?:-[\w-]+,? ?)+)([<[]\S+)?(.*)/.exec(
      entry.trim().replace(/\s+/g, ' '),
    );
    const choices = /One of: (.*?)\.( |$)/.exec(text)?.[1].split(', ') ?? [];
    const labels = [
      ...(value ? ['value'] : []),
      ...(value?.startsWith('<') ? [] : ['switch']),
      ...choices.map((choice) => `=${choice}`),
      ...(text.match(/(?<=env: )\w+/g) ?? []),
    ];
    for (const name of names.match(/-[\w-]+/g))
      command[name] = Object.fromEntries(labels.map((label) => [label, {}]));
  }
  for (const word of help
    .split(/^Commands:$/m)[1]
    ?.split('\n\n')[0]
    .match(/(?<=^ {2})\w[\w-]*/gm) ?? [])
    if (word !== 'help') command[word] = await readCommand(helpOf, [...words, word]);
  return command;
}
