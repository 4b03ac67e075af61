import type { Client, Problem } from '../api.js';
import type { Reading } from '../input/reading.js';
import { copy } from '../page/clipboard.js';
import { byId, element } from '../page/dom.js';
import { BytesView } from './bytes-view.js';
import { withoutBidiControls } from './labels.js';
import { locate } from './locate.js';
import { explore, type Members, nodesOf, type TreeNode } from './nodes.js';
import { noteOf } from './note.js';
import { TreeView } from './tree-view.js';

interface Findings {
  readonly errors: readonly Problem[];
  readonly isVerified: boolean;
}

/** The tree and the bytes, which light each other, and the path of the selected row. */
export class StructureView {
  readonly #dump = new BytesView();
  readonly #pane = byId('tree', HTMLElement);
  readonly #copyPath = byId('copy-path', HTMLButtonElement);
  #path: string | undefined;

  constructor() {
    this.#copyPath.addEventListener('click', () => void copy(this.#path ?? '', 'The path is copied.'));
  }

  clear(): void {
    this.#dump.show(new Uint8Array());
    this.#pane.replaceChildren();
    this.#pane.role = 'group';
    this.#select(undefined);
  }

  async show(
    reading: Reading,
    members: Members,
    { errors, isVerified }: Findings,
    client: Client,
  ): Promise<void> {
    const { report, cbor, origin } = reading;
    this.clear();
    if (report.notCbor === true) this.#pane.append(element('pre', '', noteOf(report)));
    if (cbor === undefined) return;
    const dump = this.#dump;
    dump.show(cbor, origin);
    const roots = nodesOf(report, cbor, members);
    if (isVerified && roots[0] !== undefined) roots[0].note = noteOf(report, true);
    if (roots.length > 0) this.#pane.role = 'tree';
    else if (report.notCbor === true) return;
    const tree = new TreeView(this.#pane, roots, {
      point(node): void {
        dump.goTo(node.start);
        dump.light(node);
      },
      select: (node) => {
        this.#select(node);
      },
      explore: (node) => explore(node, cbor, members, client),
    });
    dump.onPoint = (offset, isClick) => {
      dump.light(tree.lightAt(offset, isClick) ?? { start: 0, end: 0 });
    };
    await tree.openFirstLevels();
    const places = errors.map((error) => locate(error, roots, reading));
    tree.markFailing(places.flatMap(({ node }) => node ?? []));
    dump.markFailing(places.flatMap(({ range }) => range ?? []));
  }

  #select(node: TreeNode | undefined): void {
    const path = (this.#path = node?.path);
    this.#copyPath.disabled = path === undefined || path === '';
    byId('path', HTMLElement).textContent = path === '' ? 'the top item' : withoutBidiControls(path ?? '');
  }
}
