import { DEFAULTS, readSettings, type SettingName, type Settings, writeSettings } from './settings.js';

/** The settings that came with an example or a link. They go when its input does, unless the user has changed them. */
export class LentSettings {
  #lent: Partial<Settings> = {};
  #text = '';

  lend(settings: Partial<Settings>, text: string): void {
    // The job and the output's format are in plain sight, and suit the next input too.
    const { job, to, ...hidden } = settings;
    this.#lent = { ...this.#lent, ...hidden };
    this.#text = text;
  }

  /** An edit keeps them. Text that has little in common with the last is another input. */
  onText(text: string): void {
    if (2 * keptLength(this.#text, text) <= this.#text.length) this.takeBack();
    this.#text = text;
  }

  takeBack(): void {
    const current = readSettings();
    const unchanged = (Object.keys(DEFAULTS) as SettingName[]).filter(
      (name) => current[name] === this.#lent[name],
    );
    writeSettings(Object.fromEntries(unchanged.map((name) => [name, DEFAULTS[name]])));
    this.#lent = {};
  }
}

/** How many characters are the same at the start and at the end. */
function keptLength(before: string, after: string): number {
  const most = Math.min(before.length, after.length);
  let [start, end] = [0, 0];
  while (start < most && before[start] === after[start]) start++;
  while (start + end < most && before.at(-1 - end) === after.at(-1 - end)) end++;
  return start + end;
}
