import type { Options } from '../api.js';
import { INPUT_FORMATS, OUTPUT_FORMATS, PROFILES } from '../choices.js';
import { byId } from '../page/dom.js';

const FRAMING = ['skip', 'trailing'] as const;
const SELECTING = ['at', 'open', 'each'] as const;
/** These choose a part of the input. */
export const PART = [...FRAMING, ...SELECTING] as const;
export const READING = ['from', 'seq', 'duplicates', 'charset', 'floats', ...PART] as const;
const CHECKING = ['profile', 'schema', 'rule', 'defaults'] as const;
const WRITING = [
  'to',
  'writeProfile',
  'pretty',
  'names',
  'allNames',
  'exact',
  'interpret',
  'bytes',
  'bigints',
  'loss',
  'expand',
] as const;
const JOB = ['job', 'tags', 'embed', 'check', 'kind', 'format', 'publicOnly'] as const;
/** All that a link may carry. Nothing that a verification trusts is among it. */
export const SHAREABLE = [...READING, ...CHECKING, ...WRITING, ...JOB] as const;
const TRUST = [
  'keys',
  'anchors',
  'certificates',
  'readerKey',
  'now',
  'aad',
  'payload',
  'transcript',
  'issuer',
  'audience',
  'require',
] as const;
const NAMES = [...SHAREABLE, ...TRUST];

export type SettingName = (typeof NAMES)[number];
/** The value of each control, by its name. A box that is not checked has an empty one. */
export type Settings = Readonly<Record<SettingName, string>>;

type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement | RadioNodeList;

const form = byId('page', HTMLFormElement);
const controlOf = (name: SettingName): Control => form.elements.namedItem(name) as Control;
const isCheckbox = (control: Control): control is HTMLInputElement =>
  control instanceof HTMLInputElement && control.type === 'checkbox';

for (const [id, values] of [
  ['from', INPUT_FORMATS],
  ['to', OUTPUT_FORMATS],
  ['profile', PROFILES],
  ['write-profile', PROFILES],
] as const)
  byId(id, HTMLSelectElement).append(...values.map((value) => new Option(value)));
controlOf('to').value = 'diag';

export function readSettings(): Settings {
  const entries = NAMES.map((name) => {
    const control = controlOf(name);
    if (isCheckbox(control)) return [name, control.checked ? control.value : ''];
    // A space in a path is part of a key, and a schema's errors count its lines.
    const isVerbatim = name === 'at' || (name === 'schema' && control.value.trim() !== '');
    return [name, isVerbatim ? control.value : control.value.trim()];
  });
  return Object.fromEntries(entries) as Settings;
}

export const DEFAULTS = readSettings();

/** Sets the given controls, and opens the groups that they are in. A value that a menu lacks gives its default. */
export function writeSettings(settings: Partial<Settings>): void {
  for (const name of NAMES) {
    const [control, value] = [controlOf(name), settings[name]];
    if (value === undefined) continue;
    if (isCheckbox(control)) control.checked = value === control.value;
    else control.value = value;
    if (control instanceof HTMLSelectElement && control.selectedIndex < 0) control.value = DEFAULTS[name];
    if (value !== DEFAULTS[name] && control instanceof HTMLElement)
      control.closest('details')?.setAttribute('open', '');
  }
}

export function resetSettings(settings: Partial<Settings>): void {
  for (const group of form.querySelectorAll('details')) group.open = false;
  writeSettings({ ...DEFAULTS, ...settings });
}

export function pick(settings: Settings, names: readonly SettingName[]): Options {
  return Object.fromEntries(names.map((name) => [name, settings[name]]));
}

export const selectsItems = (settings: Settings): boolean => SELECTING.some((name) => settings[name] !== '');
export const choosesPart = (settings: Settings): boolean => PART.some((name) => settings[name] !== '');
/** No rule of CDDL starts as JSON does. */
export const isCddl = (schema: string): boolean => !/^\s*([{["]|(true|false)?\s*$)/.test(schema);
export const isPlainJson = (format: string): boolean => format === 'json' || format === 'ndjson';

/** Shows the controls that apply, and says on each group how many of its own are set. */
export function showControlsFor(settings: Settings): void {
  const applies: Record<string, boolean> = {
    json: isPlainJson(settings.to),
    schema: settings.schema !== '',
    cddl: isCddl(settings.schema),
  };
  for (const part of form.querySelectorAll<HTMLElement>('[data-jobs]')) {
    const { jobs, needs } = part.dataset;
    part.hidden = !jobs!.split(' ').includes(settings.job) || (needs !== undefined && !applies[needs]);
  }
  for (const group of form.querySelectorAll('details')) {
    const { length } = Array.from(group.querySelectorAll<HTMLInputElement>('[name]')).filter(
      ({ name }) => settings[name as SettingName] !== DEFAULTS[name as SettingName],
    );
    group.querySelector('.count')!.textContent = length === 0 ? '' : `${length} set`;
  }
}
