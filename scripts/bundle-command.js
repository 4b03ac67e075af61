// A small job on the command line takes less time than loading the code for all the others would.
// So the command gets a build of its own: CommonJS, with a chunk for each `import()` in its source.
import { pathToFileURL } from 'node:url';
import { build } from 'rolldown';
import { isExternal, JOINED_IN_PROCESSES } from './bundle.js';

const FOLDER = 'dist/bundle/command';

/** These modules export plain data that takes long to find, so they are replaced by that data. */
const precompute = {
  name: 'precompute',
  async load(id) {
    if (!/dist.(command.help.summaries|operations.version)\.js$/.test(id)) return null;
    const exported = Object.entries(await import(pathToFileURL(id)));
    return exported.map(([name, value]) => `export const ${name} = ${JSON.stringify(value)};`).join('\n');
  },
};

/** A small job does without the kernel, so that is read only when it starts. */
const deferKernel = {
  name: 'defer-kernel',
  async load(id) {
    if (!/dist.kernel.binary\.js$/.test(id)) return null;
    const { kernelBase64 } = await import(pathToFileURL(id));
    this.emitFile({ type: 'asset', fileName: 'kernel.cjs', source: `module.exports = '${kernelBase64()}';` });
    return 'export const kernelBase64 = () => require(`${__dirname}/kernel.cjs`);';
  },
};

/** The service runs from the other build, which its job processes share. */
const leaveOutService = {
  name: 'leave-out-service',
  resolveId: (id) => (id.endsWith('/server/serve.js') ? { id: '../service/serve.js', external: true } : null),
};

/** Commander imports this slow module of Node for subcommands that are programs of their own. There are none. */
const UNUSED = { 'node:child_process': false };

export async function bundleCommand() {
  await build({
    input: { run: 'dist/command/run.js' },
    platform: 'node',
    external: (id) => !(id in UNUSED) && isExternal(id, JOINED_IN_PROCESSES),
    resolve: { alias: UNUSED },
    plugins: [precompute, deferKernel, leaveOutService],
    // Else V8 compiles all of Commander at once.
    optimization: { pifeForModuleWrappers: false },
    preserveEntrySignatures: false,
    output: {
      dir: FOLDER,
      format: 'cjs',
      strict: true,
      dynamicImportInCjs: false,
      entryFileNames: '[name].cjs',
      chunkFileNames: '[name].cjs',
      comments: false,
      // Most of a small job's time goes to parsing. Other characters than ASCII would double the size of the text.
      minify: { codegen: { asciiOnly: true } },
    },
  });
}
