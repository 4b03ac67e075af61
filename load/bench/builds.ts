import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type * as Library from 'tagwire';
import type { CddlSchema } from 'tagwire/cddl';
import type { Output } from '#dist/core/buffers/output.js';
import type { Source } from '#dist/core/buffers/source.js';
import type { Handler } from '#dist/operations/handler.js';
import type { OperationRequest } from '#dist/operations/operation.js';
import type { handlerFor } from '#dist/operations/table.js';

/** One build of Tagwire. Wrapping is no function of the library, so it is timed at the operation. */
export interface Build {
  readonly library: typeof Library;
  /** The handler, and the classes of its input and output. */
  readonly handlerFor: typeof handlerFor;
  readonly Source: typeof Source;
  readonly Output: typeof Output;
}

export interface OtherBuild extends Build {
  readonly commit: string;
  readonly root: string;
}

const git = (...args: string[]): Buffer => execFileSync('git', args, { maxBuffer: 2 ** 30 });

/** Each export is looked for where it is now, and then where the first release had it. */
export async function loadBuild(root: string): Promise<Build> {
  async function find<Value>(...places: (readonly [path: string, name: string])[]): Promise<Value> {
    const place = places.find(([path]) => existsSync(join(root, 'dist', path)));
    if (place === undefined) throw new Error(`${root} has no ${places[0]![0]}.`);
    const module = (await import(pathToFileURL(join(root, 'dist', place[0])).href)) as Record<string, Value>;
    return module[place[1]]!;
  }
  // In the releases, a handler looks up its own operation.
  const Constructor = await find<new (request: OperationRequest) => Handler>(
    ['operations/handler.js', 'Handler'],
    ['operations/plan.js', 'Plan'],
  );
  return {
    library: (await import(pathToFileURL(join(root, 'dist/index.js')).href)) as typeof Library,
    handlerFor:
      (await find<typeof handlerFor | undefined>(
        ['operations/table.js', 'handlerFor'],
        ['index.js', 'handlerFor'],
      )) ?? ((request) => new Constructor(request)),
    Source: await find(['core/buffers/source.js', 'Source'], ['core/source.js', 'Source']),
    Output: await find(['core/buffers/output.js', 'Output'], ['core/output.js', 'Output']),
  };
}

export async function schemaClassOf(root: string): Promise<typeof CddlSchema> {
  const url = pathToFileURL(join(root, 'dist/cddl/index.js')).href;
  return ((await import(url)) as { CddlSchema: typeof CddlSchema }).CddlSchema;
}

/** Builds a commit in a folder of its own, which later runs use again. */
export async function buildCommit(reference: string): Promise<OtherBuild> {
  const commit = git('rev-parse', '--verify', '--end-of-options', `${reference}^{commit}`).toString().trim();
  const root = resolve('load/dist/commits', commit);
  if (!existsSync(join(root, 'package.json'))) {
    mkdirSync(root, { recursive: true });
    execFileSync('tar', ['-x', '-C', root], { input: git('archive', commit) });
  }
  // It installs its own dependencies, and builds what is missing.
  execFileSync('npm', ['run', '--silent', 'build'], {
    cwd: root,
    stdio: ['ignore', process.stderr, 'inherit'],
  });
  return { commit, root, ...(await loadBuild(root)) };
}
