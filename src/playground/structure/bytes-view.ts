import { type Bytes, hexOf } from '../encoding.js';
import { byId, counted, element, scrollWithin } from '../page/dom.js';

const WINDOW = 384;
/** The width in pixels from which a row holds 16 bytes and their text. */
const WIDE_PANE = 490;

export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

const characterOf = (byte: number): string => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '·');

/** A hex dump of one window of the bytes, so that its cost does not grow with them. */
export class BytesView {
  onPoint: (offset: number, isClick: boolean) => void = () => undefined;
  readonly #pane = byId('bytes', HTMLElement);
  readonly #earlier = byId('earlier', HTMLButtonElement);
  readonly #later = byId('later', HTMLButtonElement);
  #bytes: Bytes = new Uint8Array();
  #origin = 0;
  /** For each byte in the window, its digits and its character. */
  #cells: (readonly [HTMLElement, HTMLElement])[] = [];
  #start = 0;
  #rowLength = 16;
  #failing: readonly ByteRange[] = [];

  constructor() {
    for (const type of ['pointermove', 'click']) {
      this.#pane.addEventListener(type, ({ target }) => {
        const { offset } = (target as HTMLElement).dataset;
        if (offset !== undefined) this.onPoint(Number(offset), type === 'click');
      });
    }
    for (const [button, step] of [
      [this.#earlier, -WINDOW],
      [this.#later, WINDOW],
    ] as const) {
      button.addEventListener('click', () => {
        this.#render(this.#start + step);
      });
    }
    new ResizeObserver(() => {
      const { offsetWidth } = this.#pane;
      const rowLength = offsetWidth < WIDE_PANE ? 8 : 16;
      if (offsetWidth === 0 || rowLength === this.#rowLength) return;
      this.#rowLength = rowLength;
      this.#render(this.#start);
    }).observe(this.#pane);
  }

  /** The rows are numbered from `origin`, which is where the bytes start in the whole input. */
  show(bytes: Bytes, origin = 0): void {
    this.#bytes = bytes;
    this.#origin = origin;
    this.#failing = [];
    this.#render(0);
  }

  markFailing(ranges: readonly ByteRange[]): void {
    const [first] = ranges;
    if (first === undefined) return;
    this.#failing = ranges;
    this.#render(first.start);
    this.goTo(first.start);
  }

  goTo(offset: number): void {
    if (this.#cells[offset - this.#start] === undefined) this.#render(offset);
    const cell = this.#cells[offset - this.#start];
    if (cell !== undefined) scrollWithin(this.#pane, cell[0]);
  }

  light(range: ByteRange): void {
    this.#setClass('lit', [range]);
  }

  #setClass(name: string, ranges: readonly ByteRange[]): void {
    this.#cells.forEach((cells, index) => {
      const offset = this.#start + index;
      const isWithin = ranges.some(({ start, end }) => start <= offset && offset < end);
      for (const cell of cells) cell.classList.toggle(name, isWithin);
    });
  }

  #render(offset: number): void {
    const { length } = this.#bytes;
    const start = (this.#start = offset - (offset % WINDOW));
    this.#cells = Array.from(this.#bytes.subarray(start, start + WINDOW), (byte, index) => {
      const cells = [element('span', '', hexOf(byte)), element('span', '', characterOf(byte))] as const;
      for (const cell of cells) cell.dataset.offset = String(start + index);
      return cells;
    });
    this.#setClass('faulty', this.#failing);
    const rowCount = Math.ceil(this.#cells.length / this.#rowLength);
    this.#pane.style.setProperty('--row-length', String(this.#rowLength));
    this.#pane.replaceChildren(
      ...Array.from({ length: rowCount }, (_, row) => this.#row(row * this.#rowLength)),
    );
    this.#earlier.hidden = this.#later.hidden = length <= WINDOW;
    this.#earlier.disabled = start === 0;
    this.#later.disabled = start + WINDOW >= length;
    byId('window', HTMLElement).textContent = length > WINDOW ? counted(length, 'byte') : '';
  }

  #row(first: number): HTMLElement {
    const cells = this.#cells.slice(first, first + this.#rowLength);
    const digitCount = Math.max(3, String(this.#origin + this.#bytes.length).length);
    return element(
      'div',
      '',
      element('span', 'note', String(this.#origin + this.#start + first).padStart(digitCount, '0')),
      element('span', 'digits', ...cells.map(([digits]) => digits)),
      element('span', 'characters', ...cells.map(([, character]) => character)),
    );
  }
}
