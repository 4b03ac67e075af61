import { counted, element, scrollWithin } from '../page/dom.js';
import type { TreeNode } from './nodes.js';
import { contentOf } from './row.js';

/** How many children are shown at first, and how many rows are opened unasked. */
const PAGE = 200;

export interface TreeEvents {
  point(node: TreeNode): void;
  select(node: TreeNode): void;
  explore(node: TreeNode): Promise<void>;
}

/** The tree, with the keys of the ARIA tree pattern. */
export class TreeView {
  /** For each open node, how many of its children are shown. The top level is `undefined`. */
  readonly #shown = new Map<TreeNode | undefined, number>();
  readonly #rows = new Map<TreeNode, HTMLElement>();
  #failing: ReadonlySet<TreeNode> = new Set();
  #selected: TreeNode | undefined;

  constructor(
    readonly pane: HTMLElement,
    readonly roots: readonly TreeNode[],
    readonly events: TreeEvents,
  ) {
    this.#shown.set(undefined, PAGE);
    this.#render();
  }

  /** Opens level by level, as far as a page holds. */
  async openFirstLevels(): Promise<void> {
    const queue = this.roots.slice(0, PAGE);
    for (const node of queue) {
      if (queue.length >= PAGE) break;
      if (node.isUnexplored) await this.events.explore(node);
      this.#shown.set(node, PAGE);
      queue.push(...node.children.slice(0, PAGE));
    }
    this.#render();
  }

  /** Marks the rows that errors are about, opens the way to them, and selects the first. */
  markFailing(nodes: readonly TreeNode[]): void {
    const [first] = nodes;
    if (first === undefined) return;
    this.#failing = new Set(nodes);
    for (const node of nodes) this.#reveal(node);
    this.#selected = first;
    this.#render();
    this.events.select(first);
    scrollWithin(this.pane, this.#rows.get(first)!);
  }

  #reveal(node: TreeNode): void {
    const { parent } = node;
    const index = (parent?.children ?? this.roots).indexOf(node);
    if (index >= (this.#shown.get(parent) ?? 0)) this.#shown.set(parent, index + PAGE);
    if (parent !== undefined) this.#reveal(parent);
  }

  /** Lights the innermost row that holds a byte. With `opens`, it is the innermost node, and gets the focus. */
  lightAt(offset: number, opens: boolean): TreeNode | undefined {
    let found: TreeNode | undefined;
    for (;;) {
      const siblings = found?.children ?? this.roots;
      const index = siblings.findIndex(({ start, end }) => start <= offset && offset < end);
      const shown = this.#shown.get(found) ?? 0;
      if (index < 0 || (!opens && index >= shown)) break;
      if (index >= shown) this.#shown.set(found, index + PAGE);
      found = siblings[index];
    }
    if (found === undefined) return undefined;
    if (opens) this.#render(found);
    scrollWithin(this.pane, this.#light(found));
    return found;
  }

  #light(node: TreeNode): HTMLElement {
    const row = this.#rows.get(node)!;
    this.pane.querySelector('.lit')?.classList.remove('lit');
    row.classList.add('lit');
    return row;
  }

  #render(focused?: TreeNode): void {
    const rows = document.createDocumentFragment();
    const addLevel = (parent: TreeNode | undefined, depth: number): void => {
      const children = parent?.children ?? this.roots;
      const count = this.#shown.get(parent) ?? 0;
      for (const child of children.slice(0, count)) {
        rows.append(this.#nodeRow(child, depth));
        addLevel(child, depth + 1);
      }
      if (count === 0 || count >= children.length) return;
      const showMore = (): void => {
        this.#shown.set(parent, count + PAGE);
        this.#render(children[count]);
      };
      const left = counted(children.length - count, 'item');
      const more = this.#row(depth, showMore, element('span', 'note', `Show more: ${left} left`));
      more.addEventListener('click', showMore);
      rows.append(more);
    };
    this.#rows.clear();
    addLevel(undefined, 0);
    this.pane.replaceChildren(rows);
    const tabStop = (this.#selected && this.#rows.get(this.#selected)) ?? this.pane.firstElementChild;
    tabStop?.setAttribute('tabindex', '0');
    if (focused !== undefined) this.#rows.get(focused)?.focus({ preventScroll: true });
  }

  #nodeRow(node: TreeNode, depth: number): HTMLElement {
    const isOpen = this.#shown.has(node) && !node.isUnexplored;
    const canOpen = node.children.length > 0 || node.isUnexplored;
    const toggle = (): void => {
      if (canOpen) void this.#setOpen(node, !isOpen);
    };
    const row = this.#row(depth, toggle, ...contentOf(node, isOpen));
    row.ariaSelected = String(node === this.#selected);
    if (this.#failing.has(node)) {
      row.classList.add('faulty');
      row.firstElementChild!.after(element('span', 'badge', 'error'));
    }
    // A click that is meant to select an open row must not close it.
    row.addEventListener('click', ({ target }) => {
      if (!isOpen || target === row.firstElementChild) toggle();
    });
    if (canOpen) row.ariaExpanded = String(isOpen);
    const point = (): void => {
      this.#light(node);
      this.events.point(node);
    };
    row.addEventListener('pointermove', point);
    row.addEventListener('focus', () => {
      this.pane.querySelector('[aria-selected="true"]')?.setAttribute('aria-selected', 'false');
      row.ariaSelected = 'true';
      this.events.select((this.#selected = node));
      point();
    });
    row.addEventListener('keydown', ({ key }) => {
      if (canOpen && key === (isOpen ? 'ArrowLeft' : 'ArrowRight')) toggle();
      else if (key === 'ArrowLeft' && node.parent !== undefined) this.#rows.get(node.parent)?.focus();
      else if (key === 'ArrowRight' && canOpen) this.#rows.get(node.children[0]!)?.focus();
    });
    this.#rows.set(node, row);
    return row;
  }

  #row(depth: number, activate: () => void, ...content: (Node | string)[]): HTMLElement {
    const row = Object.assign(element('div', 'row', ...content), {
      role: 'treeitem',
      ariaLevel: String(depth + 1),
      tabIndex: -1,
    });
    row.style.setProperty('--depth', String(depth));
    // Only the row that had the focus last is a tab stop.
    row.addEventListener('focus', () => {
      this.pane.querySelector('[tabindex="0"]')?.setAttribute('tabindex', '-1');
      row.tabIndex = 0;
    });
    row.addEventListener('keydown', (event) => {
      const { firstElementChild, lastElementChild } = this.pane;
      const moves: Record<string, Element | null> = {
        ArrowDown: row.nextElementSibling,
        ArrowUp: row.previousElementSibling,
        Home: firstElementChild,
        End: lastElementChild,
      };
      if (event.key === 'Enter' || event.key === ' ') activate();
      else if (event.key in moves) (moves[event.key] as HTMLElement | null)?.focus();
      else return;
      event.preventDefault();
    });
    return row;
  }

  async #setOpen(node: TreeNode, isOpen: boolean): Promise<void> {
    if (node.isUnexplored) await this.events.explore(node);
    if (isOpen) this.#shown.set(node, PAGE);
    else this.#shown.delete(node);
    this.#render(node);
  }
}
