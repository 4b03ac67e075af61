import { type Answer, decodeText } from './api.js';
import { byId, counted } from './dom.js';

const MAX_SHOWN_BYTES = 2 ** 14;
const BINARY = ['cbor', 'cbor-seq'];
const EXTENSIONS: Record<string, string> = {
  cbor: 'cbor',
  'cbor-seq': 'cborseq',
  json: 'json',
  'typed-json': 'json',
  'dag-json': 'dag-json',
  ndjson: 'ndjson',
  diag: 'diag',
};

const LOSSES: Record<string, string> = {
  bytes: 'byte strings become text',
  tags: 'tags are dropped',
  keys: 'keys become text',
  values: 'some values become null',
};

export interface Converted {
  readonly answer: Answer;
  readonly to: string;
  readonly url: URL;
  /** The text that was sent, or the name of its file. */
  readonly source: { readonly text: string } | { readonly fileName: string };
  readonly hasToken: boolean;
}

const quoted = (text: string): string => `'${text.replaceAll("'", String.raw`'\''`)}'`;

function curlOf({ url, source, hasToken, to }: Converted): string {
  return [
    'curl -sS',
    ...(hasToken ? ['-H "Authorization: Bearer $TAGWIRE_TOKEN"'] : []),
    'text' in source ? `--data-raw ${quoted(source.text)}` : `--data-binary ${quoted(`@${source.fileName}`)}`,
    ...(BINARY.includes(to) ? [`-o output.${EXTENSIONS[to]!}`] : []),
    quoted(url.href),
  ].join(' ');
}

/** The converted input, and the ways to take it away. */
export class OutputView {
  readonly #text = byId('output', HTMLTextAreaElement);
  readonly #remarks = byId('remarks', HTMLElement);
  readonly #buttons: HTMLButtonElement[];
  #converted: Converted | undefined;

  constructor() {
    const actions: Record<string, (converted: Converted) => unknown> = {
      copy: ({ answer }) => this.#copy(decodeText(answer.bytes)),
      'copy-curl': (converted) => this.#copy(curlOf(converted)),
      download: ({ answer, to }) => {
        const href = URL.createObjectURL(new Blob([answer.bytes]));
        Object.assign(document.createElement('a'), {
          href,
          download: `output.${EXTENSIONS[to] ?? 'txt'}`,
        }).click();
        URL.revokeObjectURL(href);
      },
    };
    this.#buttons = Object.entries(actions).map(([id, act]) => {
      const button = byId(id, HTMLButtonElement);
      button.addEventListener('click', () => this.#converted && act(this.#converted));
      return button;
    });
  }

  show(converted: Converted | undefined): void {
    this.#converted = converted;
    const isBinary = BINARY.includes(converted?.to ?? '');
    for (const button of this.#buttons)
      button.disabled = converted === undefined || (isBinary && button.id === 'copy');
    const bytes = converted?.answer.bytes ?? new Uint8Array();
    const losses = converted?.answer.headers.get('tagwire-loss');
    this.#text.value = isBinary ? '' : decodeText(bytes.subarray(0, MAX_SHOWN_BYTES));
    this.#text.placeholder = isBinary ? `${counted(bytes.length, 'byte')}, to download` : '';
    this.#remarks.textContent = [
      losses &&
        `Lost in JSON: ${losses
          .split(',')
          .map((kind) => LOSSES[kind] ?? kind)
          .join('; ')}.`,
      !isBinary &&
        bytes.length > MAX_SHOWN_BYTES &&
        `This is the start of ${counted(bytes.length, 'byte')}; Copy and Download give all.`,
    ]
      .filter(Boolean)
      .join(' ');
  }

  async #copy(text: string): Promise<void> {
    try {
      await navigator.clipboard.writeText(text);
      this.#remarks.append(' Copied.');
    } catch {
      // A page that is neither HTTPS nor local has no clipboard.
      this.#text.value = text;
      this.#text.select();
      this.#remarks.textContent =
        'The browser keeps its clipboard from this page. The text is selected, for you to copy.';
    }
  }
}
