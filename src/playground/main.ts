import { Client } from './api.js';
import { EXAMPLES } from './input/examples.js';
import { InputView, textInput } from './input/input-view.js';
import { LentSettings } from './input/lent-settings.js';
import { linkTo, type Shared, sharedBy } from './input/link.js';
import { asInput } from './input/reuse.js';
import { readSettings, resetSettings, showControlsFor, writeSettings } from './input/settings.js';
import { announce, copy } from './page/clipboard.js';
import { byId } from './page/dom.js';
import { outputView, showFailure, showIntroduction, showResults } from './results.js';

const TYPING_MILLISECONDS = 150;

const page = byId('page', HTMLFormElement);
const main = byId('main', HTMLElement);
const example = byId('example', HTMLSelectElement);
const share = byId('share', HTMLButtonElement);
const nextJob = byId('next-job', HTMLButtonElement);
const text = byId('input', HTMLTextAreaElement);
const lent = new LentSettings();
const inputView = new InputView(() => {
  example.value = '';
  lent.takeBack();
  void refresh();
});
let latest = new AbortController();

const clientFor = ({ signal }: AbortController): Client =>
  new Client(byId('token', HTMLInputElement).value.trim(), signal);

async function refresh(delay = 0): Promise<void> {
  latest.abort();
  const client = clientFor((latest = new AbortController()));
  const { signal } = client;
  const settings = readSettings();
  showControlsFor(settings);
  main.ariaBusy = 'true';
  await new Promise((resolve) => setTimeout(resolve, delay));
  try {
    signal.throwIfAborted();
    const input = inputView.get();
    main.classList.toggle('empty', (share.disabled = input === undefined));
    if (input === undefined) showIntroduction();
    else await showResults(input, settings, client);
  } catch (caught) {
    if (!signal.aborted)
      showFailure('The request failed', { code: 'failed', detail: (caught as Error).message });
  } finally {
    if (!signal.aborted) main.ariaBusy = 'false';
  }
}

/** Replaces the input, and applies the settings that come with it. */
function load({ input, settings }: Shared, apply = resetSettings): void {
  inputView.set(input);
  apply(settings);
  lent.lend(settings, text.value);
  void refresh();
}

function loadExample(name: string): void {
  const chosen = EXAMPLES[name];
  if (chosen === undefined) return;
  example.value = name;
  load({ input: textInput(chosen.input), settings: chosen });
}

function loadLink(): void {
  const shared = sharedBy(location.hash);
  if (shared === undefined) return;
  // The address would soon say something else than the page does.
  history.replaceState(null, '', location.pathname);
  load(shared);
}

async function copyLink(): Promise<void> {
  const input = inputView.get();
  if (input === undefined) return;
  const link = await linkTo(input, readSettings(), clientFor(new AbortController())).catch(
    () => 'No link was made: the service cannot be reached.',
  );
  if (typeof link === 'string') announce(link);
  else await copy(link.href, 'The link is copied. It carries the input and the options, and no keys.');
}

example.append(...Object.keys(EXAMPLES).map((name) => new Option(name)));
for (const button of page.querySelectorAll<HTMLButtonElement>('#welcome button')) {
  button.addEventListener('click', () => {
    loadExample(button.value);
    byId('verdict', HTMLElement).focus();
  });
}
page.addEventListener('input', ({ target }) => {
  if (target === example) loadExample(example.value);
  else void refresh(TYPING_MILLISECONDS);
});
page.addEventListener('submit', (event) => {
  event.preventDefault();
});
text.addEventListener('input', () => {
  example.value = '';
  lent.onText(text.value);
});
nextJob.addEventListener('click', () => {
  writeSettings({ job: nextJob.value });
  void refresh();
  byId(['verify', 'decrypt'].includes(nextJob.value) ? 'keys' : 'output', HTMLElement).focus();
});
outputView.onReuse = (output) => {
  example.value = '';
  load(asInput(output, readSettings()), writeSettings);
  text.focus();
};
share.addEventListener('click', () => void copyLink());
addEventListener('hashchange', loadLink);

void refresh();
loadLink();
