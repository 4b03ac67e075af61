import { type Command, Option } from 'commander';
import type { TObject } from 'typebox';
import { TagwireError } from '../core/errors.js';
import {
  type OptionSchema,
  optionSchemas,
  type OptionValues,
  parseValue,
} from '../operations/options/parse.js';

/** `serve` has one keyring, under either spelling. */
const KEYS_FLAGS = '--key, --keys <path>';

/** Commander is not told of them, because `parseValue` has the better message for a wrong value. */
const CHOICES = new WeakMap<Option, readonly string[] | undefined>();

export const kebab = (name: string): string => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
export const variableOf = (name: string): string =>
  `TAGWIRE_${kebab(name).replaceAll('-', '_').toUpperCase()}`;

/** Collects the values of a flag that may be given several times. */
export const repeated = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

function negatedFlag(name: string, { description }: OptionSchema): Option {
  const [sentence = ''] = description.split(/(?<=\.) /, 1);
  return new Option(`--no-${kebab(name)}`, `Do not ${sentence[0]!.toLowerCase()}${sentence.slice(1)}`);
}

function flagFor(name: string, schema: OptionSchema): Option {
  const { type, description, default: initial } = schema;
  if (type === 'boolean' && initial === true) return negatedFlag(name, schema);
  if (type === 'boolean') return new Option(`--${kebab(name)}`, description);
  const choices = schema.enum === undefined ? '' : ` One of: ${schema.enum.join(', ')}.`;
  const byDefault = initial === undefined ? '' : ` Default: ${String(initial)}.`;
  const flag = new Option(
    `--${kebab(name)} <${schema['x-size'] ? 'size' : type === 'integer' ? 'n' : 'value'}>`,
    description + choices + byDefault,
  );
  CHOICES.set(flag, schema.enum);
  return flag;
}

export function choicesOf(flag: Option): readonly string[] | undefined {
  return CHOICES.get(flag);
}

export function addOptionFlags(command: Command, schema: TObject): void {
  for (const [name, option] of Object.entries(optionSchemas(schema))) {
    const flag = flagFor(name, option);
    const once = (value: string, earlier: unknown): string => {
      if (earlier !== undefined) throw new TagwireError('bad-request', `--${kebab(name)} is given twice.`);
      return value;
    };
    if (name === 'schema') flag.argParser(repeated);
    else if (flag.required) flag.argParser(once);
    command.addOption(flag);
    if (option['x-negatable']) command.addOption(negatedFlag(name, option));
  }
}

/** Settings are also environment variables. */
export function addSettingFlags(command: Command, schema: TObject): void {
  for (const [name, option] of Object.entries(optionSchemas(schema))) {
    const flag = name === 'keys' ? new Option(KEYS_FLAGS, option.description) : flagFor(name, option);
    command.addOption(flag.env(variableOf(name)));
  }
}

/** Any other text stays, to be refused. */
function switchIn(variable: string): boolean | string {
  return /^(true|1|yes|on)$/i.test(variable) || (!/^(false|0|no|off|)$/i.test(variable) && variable);
}

/** The checked values of a command's flags, with defaults for the rest. */
export function readFlags(command: Command, schema: TObject): OptionValues {
  const values: Record<string, string | boolean | number> = {};
  for (const [name, option] of Object.entries(optionSchemas(schema))) {
    const isFromVariable = command.getOptionValueSource(name) === 'env';
    const label = isFromVariable ? variableOf(name) : `--${kebab(name)}`;
    // To Commander, a switch is on whatever its variable holds.
    const given =
      isFromVariable && option.type === 'boolean'
        ? switchIn(process.env[label]!)
        : (command.getOptionValue(name) as string | boolean | undefined);
    const value = given === undefined ? option.default : parseValue(label, option, String(given));
    if (value !== undefined) values[name] = value;
  }
  return values;
}

/** Lets a switch be written as in a query: `--pretty=true`, `--check=false`. */
export function withPlainSwitches(args: readonly string[], schemas: readonly TObject[]): string[] {
  const options = new Map(
    schemas.flatMap((schema) =>
      Object.entries(optionSchemas(schema)).map(([name, option]) => [kebab(name), option] as const),
    ),
  );
  return args.flatMap((arg) => {
    const [, name = '', value = 'true'] = /^--([a-z-]+)(?:=(true|false))?$/.exec(arg) ?? [];
    const option = options.get(name);
    if (option?.type !== 'boolean') return [arg];
    if (!option['x-negatable'] && value === String(option.default ?? false)) return [];
    return [value === 'true' ? `--${name}` : `--no-${name}`];
  });
}
