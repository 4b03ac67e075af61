import type { Bytes } from './api.js';
import { byId, counted, element, scrollWithin } from './dom.js';
import { hexOf } from './nodes.js';

const ROW = 16;
const WINDOW = 1024;

/** A hex dump of one window of the bytes, so that its cost does not grow with them. */
export class BytesView {
  onPoint: (offset: number, isClick: boolean) => void = () => undefined;
  readonly #pane = byId('bytes', HTMLElement);
  readonly #earlier = byId('earlier', HTMLButtonElement);
  readonly #later = byId('later', HTMLButtonElement);
  #bytes: Bytes = new Uint8Array();
  #cells: HTMLElement[] = [];
  #start = 0;
  #error: number | undefined;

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
  }

  show(bytes: Bytes): void {
    this.#bytes = bytes;
    this.#error = undefined;
    this.#render(0);
  }

  markError(offset: number | undefined): void {
    if (offset === undefined || this.#bytes.length === 0) return;
    this.#error = Math.min(offset, this.#bytes.length - 1);
    this.#render(this.#error);
    this.goTo(this.#error);
  }

  goTo(offset: number): void {
    if (this.#cells[offset - this.#start] === undefined) this.#render(offset);
    const cell = this.#cells[offset - this.#start];
    if (cell !== undefined) scrollWithin(this.#pane, cell);
  }

  light({ start, end }: { readonly start: number; readonly end: number }): void {
    this.#cells.forEach((cell, index) =>
      cell.classList.toggle('lit', this.#start + index >= start && this.#start + index < end),
    );
  }

  #render(offset: number): void {
    const { length } = this.#bytes;
    const start = (this.#start = offset - (offset % WINDOW));
    this.#cells = Array.from(this.#bytes.subarray(start, start + WINDOW), (byte, index) => {
      const cell = element('span', start + index === this.#error ? 'faulty' : '', hexOf(byte));
      cell.dataset.offset = String(start + index);
      return cell;
    });
    const rows = Array.from({ length: Math.ceil(this.#cells.length / ROW) }, (_, row) =>
      element(
        'div',
        '',
        element('span', 'note', String(start + row * ROW).padStart(String(length).length, '0')),
        ...this.#cells.slice(row * ROW, (row + 1) * ROW),
      ),
    );
    this.#pane.replaceChildren(...rows);
    this.#earlier.hidden = this.#later.hidden = length <= WINDOW;
    this.#earlier.disabled = start === 0;
    this.#later.disabled = start + WINDOW >= length;
    byId('window', HTMLElement).textContent =
      length > WINDOW ? `from ${start.toLocaleString('en')} of ${counted(length, 'byte')}` : '';
  }
}
