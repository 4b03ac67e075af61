import { mkdirSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';
import type { Format } from '../../formats/format.js';
import { extensionOf, formatOfFileName } from '../../formats/table.js';
import type { KeptFiles } from '../kept-files.js';
import { openSink, type Sink } from '../sink.js';
import type { ListedFile } from './listing.js';

/** The folder of `--out-dir`. Even with `--force`, no output replaces another, or an input that is still to be read. */
export class OutputFolder {
  constructor(
    readonly path: string,
    inputs: readonly string[],
    readonly kept: KeptFiles,
  ) {
    for (const input of inputs) kept.keep(input, `the input ${input}`);
    mkdirSync(path, { recursive: true });
  }

  /** The file is opened at the first write, because only then is its format certain. */
  sinkFor(input: ListedFile): Sink {
    let output: { path: string; sink: Sink } | undefined;
    return {
      isTerminal: false,
      hasColor: false,
      write: async (bytes, format) => {
        output ??= await this.#open(input, format!);
        await output.sink.write(bytes);
      },
      close: async (isWhole) => {
        if (output === undefined) return;
        await output.sink.close(isWhole);
        if (isWhole) this.kept.keep(output.path, `the output of ${input.path}`);
      },
    };
  }

  async #open({ name }: ListedFile, format: Format): Promise<{ path: string; sink: Sink }> {
    const path = join(this.path, withoutExtension(name) + extensionOf(format));
    await this.kept.check(path);
    mkdirSync(dirname(path), { recursive: true });
    return { path, sink: await openSink(path) };
  }
}

function withoutExtension(name: string): string {
  const known = formatOfFileName(name)?.extensions.find((extension) =>
    name.toLowerCase().endsWith(extension),
  );
  return name.slice(0, name.length - (known ?? extname(name)).length);
}
