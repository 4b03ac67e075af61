import { readdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { TagwireError } from '../../core/errors.js';
import { formatOfFileName } from '../../formats/table.js';
import { statInput } from '../input.js';
import { identityOf } from '../kept-files.js';

export interface ListedFile {
  readonly path: string;
  /** Its path within the folder that was given, or else its name. */
  readonly name: string;
  readonly size: number;
  /** Set if it is already known that it cannot be read. */
  readonly error?: Error;
}

export interface ListingOptions {
  readonly commandName: string;
  /** Whether a folder's files are taken whatever their names. */
  readonly takesAll: boolean;
  /** It is not searched, since it holds the outputs of earlier runs. */
  readonly outDir: string | undefined;
}

/** The files that arguments name, and those at any depth in the folders that they name. */
export class Listing {
  readonly files: ListedFile[] = [];
  /** The files of folders whose names show no format. */
  readonly skipped: string[] = [];

  constructor(
    paths: readonly string[],
    readonly options: ListingOptions,
  ) {
    const { commandName, outDir } = options;
    const excluded = outDir === undefined ? [] : [identityOf(outDir)];
    for (const path of new Set(paths)) {
      this.#attempt(path, () => {
        const stats = statInput(path, commandName);
        const before = this.files.length;
        if (stats.isDirectory()) this.#addFolder(path, '', excluded);
        else this.files.push({ path, name: basename(path), size: stats.size });
        if (this.files.length === before)
          throw new TagwireError('bad-request', 'The folder has no file to read.');
      });
    }
  }

  /** `excluded` gains each folder on the way down, so that a link cannot lead in a circle. */
  #addFolder(folder: string, prefix: string, excluded: readonly (string | undefined)[]): void {
    const above = [...excluded, identityOf(folder)];
    for (const entry of readdirSync(folder).sort()) {
      if (entry.startsWith('.')) continue;
      const [path, name] = [join(folder, entry), join(prefix, entry)];
      this.#attempt(path, () => {
        const stats = statSync(path);
        if (stats.isDirectory()) {
          if (!above.includes(identityOf(path))) this.#addFolder(path, name, above);
        } else if (stats.isFile() && this.#takes(entry)) this.files.push({ path, name, size: stats.size });
        else this.skipped.push(path);
      });
    }
  }

  #takes(fileName: string): boolean {
    return this.options.takesAll || formatOfFileName(fileName) !== undefined || /\.bin$/i.test(fileName);
  }

  #attempt(path: string, add: () => void): void {
    try {
      add();
    } catch (error) {
      this.files.push({ path, name: basename(path), size: 0, error: error as Error });
    }
  }
}
