import { type Bytes, Client } from './api.js';
import { INPUT_FORMATS, OUTPUT_FORMATS, PROFILES } from './choices.js';
import { byId, counted } from './dom.js';
import { EXAMPLES } from './examples.js';
import { clearResults, showResults } from './results.js';

const TYPING_MILLISECONDS = 150;
const JSON_FORMATS = ['json', 'ndjson'];
const MAX_PASTED_LENGTH = 2 ** 18;

const results = byId('main', HTMLElement);
const input = byId('input', HTMLTextAreaElement);
const schema = byId('schema', HTMLTextAreaElement);
const rule = byId('rule', HTMLInputElement);
const token = byId('token', HTMLInputElement);
const picker = byId('file', HTMLInputElement);
const isSequence = byId('sequence', HTMLInputElement);
const keepsDuplicates = byId('duplicates', HTMLInputElement);
const jsonSwitches = byId('json-switches', HTMLElement);
const interprets = byId('interpret', HTMLInputElement);
const showsBytesAsText = byId('bytes-as-text', HTMLInputElement);
const from = withOptions('from', INPUT_FORMATS);
const to = withOptions('to', OUTPUT_FORMATS);
to.value = 'diag';
const profile = withOptions('profile', PROFILES);
const example = withOptions('example', Object.keys(EXAMPLES));
const invitation = input.placeholder;

/** A file or a large paste stays out of the text area, which it would slow down. */
let file: { readonly name: string; readonly bytes: Bytes } | undefined;
let latest = new AbortController();

function withOptions(id: string, values: readonly string[]): HTMLSelectElement {
  const select = byId(id, HTMLSelectElement);
  select.append(...values.map((value) => new Option(value)));
  return select;
}

async function refresh(delay = 0): Promise<void> {
  latest.abort();
  const { signal } = (latest = new AbortController());
  input.placeholder =
    file === undefined
      ? invitation
      : `${file.name}, ${counted(file.bytes.length, 'byte')}. Type here to put it aside.`;
  // What is typed is never binary.
  for (const option of from.options) option.disabled = file === undefined && option.value.startsWith('cbor');
  if (from.selectedOptions[0]!.disabled) from.value = '';
  const writesJson = JSON_FORMATS.includes(to.value);
  jsonSwitches.hidden = !writesJson;
  results.ariaBusy = 'true';
  await new Promise((resolve) => setTimeout(resolve, delay));
  try {
    signal.throwIfAborted();
    if (file === undefined && input.value.trim() === '') {
      clearResults();
      return;
    }
    const body = file?.bytes ?? new TextEncoder().encode(input.value);
    const question = {
      body,
      fileName: file?.name,
      reading: {
        from: from.value,
        seq: isSequence.checked ? 'true' : '',
        duplicates: keepsDuplicates.checked ? 'keep' : '',
      },
      to: to.value,
      writing: {
        interpret: writesJson && interprets.checked ? 'true' : '',
        bytes: writesJson && showsBytesAsText.checked ? 'text' : '',
      },
      profile: profile.value,
      rule: rule.value.trim(),
      schema: schema.value,
    };
    await showResults(question, new Client(token.value.trim(), signal));
  } catch (caught) {
    if (!signal.aborted)
      clearResults({ code: 'failed', detail: `The request failed: ${(caught as Error).message}` });
  } finally {
    if (!signal.aborted) results.ariaBusy = 'false';
  }
}

async function open(chosen: File | undefined): Promise<void> {
  if (chosen === undefined) return;
  file = { name: chosen.name, bytes: new Uint8Array(await chosen.arrayBuffer()) };
  input.value = picker.value = '';
  await refresh();
}

input.addEventListener('input', () => (file = undefined));
input.addEventListener('paste', (event) => {
  const text = event.clipboardData?.getData('text') ?? '';
  if (text.length <= MAX_PASTED_LENGTH || input.selectionEnd - input.selectionStart < input.value.length)
    return;
  event.preventDefault();
  void open(new File([text], 'pasted.txt'));
});
for (const field of [
  input,
  schema,
  rule,
  token,
  from,
  isSequence,
  keepsDuplicates,
  to,
  interprets,
  showsBytesAsText,
  profile,
])
  field.addEventListener('input', () => void refresh(TYPING_MILLISECONDS));

example.addEventListener('input', () => {
  const chosen = EXAMPLES[example.value];
  if (chosen === undefined) return;
  file = undefined;
  [input.value, to.value, schema.value] = [chosen.input, chosen.to, chosen.schema ?? ''];
  from.value = profile.value = rule.value = '';
  isSequence.checked = keepsDuplicates.checked = interprets.checked = showsBytesAsText.checked = false;
  void refresh();
});

byId('open', HTMLButtonElement).addEventListener('click', () => {
  picker.click();
});
picker.addEventListener('change', () => void open(picker.files?.[0]));
for (const type of ['dragover', 'dragleave', 'drop'] as const) {
  document.addEventListener(type, (event) => {
    if (event.dataTransfer?.types.includes('Files') !== true) return;
    event.preventDefault();
    document.body.classList.toggle('dropping', type === 'dragover');
    if (type === 'drop') void open(event.dataTransfer.files[0]);
  });
}

void refresh();
