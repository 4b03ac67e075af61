import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, test } from 'vitest';
import { commandsFrom, nameOf } from '../../src/command/help/command-tree.js';
import { createProgram } from '../../src/command/program.js';
import { encode, NOW, present, respond, root } from '../mdoc/support.js';
import { hasProgram, useShells } from './support.js';

const shellWith = useShells();

function examplesOf(command) {
  let help = '';
  command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
  return help.split('\nExamples:\n')[1];
}

const examples = commandsFrom(await createProgram()).map((command) => [nameOf(command), examplesOf(command)]);
const scripts = new Map(
  examples.filter(([name]) => name !== 'serve').map(([name, script]) => [script, name]),
);

const MDOC_FILES = {
  'iaca.pem': `-----BEGIN CERTIFICATE-----\n${Buffer.from(root.der).toString('base64')}\n-----END CERTIFICATE-----\n`,
  'response.cbor': encode(respond(present())),
};

test.each(examples)('the help of "%s" has an example of it', (name, script) => {
  expect(script).toContain(`tagwire ${name}`);
});

test.each([...scripts].map(([script, name]) => [name, script]))('the examples of "%s" work', (_, script) => {
  // The mobile ID is valid only around that time.
  const dated = script.replace('mdoc verify', `$& --now ${NOW}`);
  const { status, stderr } = shellWith(MDOC_FILES).run(dated);
  expect(status, stderr).toBe(0);
});

test('the example of serve works, on a free port', async () => {
  const { cwd, env, run } = shellWith();
  const line = /tagwire serve --port \d+$/m.exec(run('tagwire serve --help').stdout)[0];
  const child = spawn('sh', ['-c', `exec ${line.replace(/\d+$/, '0')}`], { cwd, env });
  const [log] = await once(child.stdout, 'data');
  child.kill();
  await once(child, 'exit');
  expect(String(log)).toContain('listening');
});

const COMPLETIONS = [
  ['tagwire tr', 'transcode'],
  ['tagwire cose ver', 'verify'],
  ['tagwire cose verify --payload-o', '--payload-only'],
  ['tagwire transcode --pretty --to nd', 'ndjson'],
  ['tagwire completion z', 'zsh'],
];

test.each(COMPLETIONS)('bash completes %s', (line, word) => {
  const script = `eval "$(tagwire completion bash)"; COMP_WORDS=(${line}); COMP_CWORD=${line.split(' ').length - 1}; _tagwire; echo "\${COMPREPLY[@]}"`;
  expect(shellWith().run(script).stdout).toBe(`${word}\n`);
});

// These shells are no requirement of the project, so their absence is not reported as a skipped test.
if (hasProgram('fish'))
  test('fish completes', () => {
    const queries = COMPLETIONS.map(([line]) => `complete -C '${line}' | head -1 | cut -f1`).join(';');
    const { stdout } = shellWith().spawn(
      'fish',
      '--no-config',
      '-c',
      `tagwire completion fish | source; ${queries}`,
    );
    expect(stdout.trim().split('\n')).toEqual(COMPLETIONS.map(([, word]) => word));
  });

if (hasProgram('zsh'))
  test('zsh completes', () => {
    // Each line is completed on a terminal, and then a function of the command's name records it.
    const setup =
      'PS1="ready>"; autoload compinit; compinit -u -D; eval "$(tagwire completion zsh)"; tagwire() { echo $@[-1] >> words; echo done }';
    const typing = COMPLETIONS.map(
      ([line]) => `zpty -w shell $'${line}\\t'; zpty -r shell seen '*done*ready>*'`,
    ).join(';');
    const shell = shellWith({ '.zshrc': setup });
    shell.spawn(
      'zsh',
      '-fc',
      `zmodload zsh/zpty; zpty shell zsh -d -i; zpty -r shell seen '*ready>*'; ${typing}; zpty -d shell`,
    );
    expect(shell.run('cat words').stdout.trim().split('\n')).toEqual(COMPLETIONS.map(([, word]) => word));
  });
