import { type Bytes, decodeText, encodeText } from '../encoding.js';
import { byId, counted } from '../page/dom.js';

const MAX_TEXT_LENGTH = 2 ** 18;

export interface Input {
  readonly bytes: Bytes;
  /** Undefined for the text in the box. */
  readonly fileName: string | undefined;
}

/** What is typed, pasted, chosen or dropped. */
export class InputView {
  readonly #text = byId('input', HTMLTextAreaElement);
  readonly #invitation = this.#text.placeholder;
  /** A file or a large paste stays out of the text area, which it would slow down. */
  #file: Input | undefined;

  constructor(onFile: () => void) {
    const picker = byId('file', HTMLInputElement);
    const open = async (file: File | undefined): Promise<void> => {
      if (file === undefined) return;
      this.set({ bytes: new Uint8Array(await file.arrayBuffer()), fileName: file.name });
      picker.value = '';
      onFile();
    };
    this.#text.addEventListener('input', () => {
      this.#setFile(undefined);
    });
    this.#text.addEventListener('paste', (event) => {
      const pasted = event.clipboardData?.getData('text') ?? '';
      const { selectionStart, selectionEnd, value } = this.#text;
      if (pasted.length <= MAX_TEXT_LENGTH || selectionEnd - selectionStart < value.length) return;
      event.preventDefault();
      void open(new File([pasted], 'pasted.txt'));
    });
    byId('open-file', HTMLButtonElement).addEventListener('click', () => {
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
    this.#setFile(undefined);
  }

  get(): Input | undefined {
    const { value } = this.#text;
    return this.#file ?? (value.trim() === '' ? undefined : textInput(value));
  }

  set({ bytes, fileName }: Input): void {
    const fits = fileName === undefined && bytes.length <= MAX_TEXT_LENGTH;
    this.#text.value = fits ? decodeText(bytes) : '';
    this.#setFile(fits ? undefined : { bytes, fileName: fileName ?? 'input.txt' });
  }

  #setFile(file: Input | undefined): void {
    this.#file = file;
    this.#text.placeholder =
      file === undefined
        ? this.#invitation
        : `${file.fileName!}, ${counted(file.bytes.length, 'byte')}. Type here to put it aside.`;
    // What is typed is never binary.
    const from = byId('from', HTMLSelectElement);
    for (const option of from.options)
      option.disabled = file === undefined && option.value.startsWith('cbor');
    if (from.selectedOptions[0]!.disabled) from.value = '';
  }
}

export const textInput = (text: string): Input => ({ bytes: encodeText(text), fileName: undefined });
