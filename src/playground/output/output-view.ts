import { decodeText } from '../encoding.js';
import { copy } from '../page/clipboard.js';
import { byId, counted } from '../page/dom.js';
import { highlighted } from './highlight.js';
import type { Output } from './output.js';

const MAX_SHOWN_BYTES = 2 ** 14;
const EXTENSIONS: Readonly<Record<string, string>> = {
  cbor: 'cbor',
  'cbor-seq': 'cborseq',
  json: 'json',
  'typed-json': 'json',
  'dag-json': 'dag-json',
  ndjson: 'ndjson',
  diag: 'diag',
};

interface Shown {
  readonly output: Output;
  readonly curl: () => string;
}

export const isBinary = (format: string): boolean => format.startsWith('cbor');
export const fileNameFor = (format: string): string => `output.${EXTENSIONS[format] ?? 'txt'}`;

/** The output, and the ways to take it away. */
export class OutputView {
  onReuse: (output: Output) => void = () => undefined;
  readonly #text = byId('output', HTMLElement);
  readonly #notes = byId('notes', HTMLElement);
  readonly #reuse = byId('reuse', HTMLButtonElement);
  readonly #buttons: HTMLButtonElement[];
  #shown: Shown | undefined;

  constructor() {
    const actions: Record<string, (shown: Shown) => unknown> = {
      copy: ({ output }) => copy(decodeText(output.bytes), 'The output is copied.'),
      'copy-curl': ({ curl }) => copy(curl(), 'The curl command is copied.'),
      reuse: ({ output }) => {
        this.onReuse(output);
      },
      download: ({ output }) => {
        const href = URL.createObjectURL(new Blob([output.bytes]));
        Object.assign(document.createElement('a'), { href, download: fileNameFor(output.format) }).click();
        URL.revokeObjectURL(href);
      },
    };
    this.#buttons = Object.entries(actions).map(([id, act]) => {
      const button = byId(id, HTMLButtonElement);
      button.addEventListener('click', () => this.#shown && act(this.#shown));
      return button;
    });
  }

  clear(reason: string): void {
    this.#shown = undefined;
    this.#reuse.textContent = 'Use as input';
    for (const button of this.#buttons) button.disabled = true;
    for (const part of [this.#text, this.#notes]) part.replaceChildren();
    this.#text.dataset.placeholder = reason;
  }

  show(output: Output, curl: () => string): void {
    const { bytes, format, payload, notes } = output;
    this.clear(isBinary(format) ? `${counted(bytes.length, 'byte')}, to download` : 'The output is empty.');
    this.#shown = { output, curl };
    const unavailable = isBinary(format) ? 'copy' : format === 'gordian' ? 'reuse' : undefined;
    for (const button of this.#buttons) button.disabled = button.id === unavailable;
    if (payload !== undefined) this.#reuse.textContent = 'Open payload';
    this.#text.dataset.format = format;
    const isCut = !isBinary(format) && bytes.length > MAX_SHOWN_BYTES;
    const cut = `This is the start of ${counted(bytes.length, 'byte')}; Copy and Download give all.`;
    this.#notes.textContent = [...notes, ...(isCut ? [cut] : [])].join(' ');
    if (!isBinary(format))
      this.#text.append(...highlighted(decodeText(bytes.subarray(0, MAX_SHOWN_BYTES)), format));
  }
}
