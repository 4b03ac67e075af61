// Compiles the AssemblyScript in src/kernel/assembly to a module that holds the binary as text.
import { Buffer } from 'node:buffer';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import asc from 'assemblyscript/asc';

/** Without `abort`, a failed assertion is a trap. */
const FLAGS = ['--runtime', 'stub', '--enable', 'simd', '--use', 'abort='];
/** That an address is used as a 32-bit integer, which it is. */
const UNWANTED_WARNING = '201';

/**
 * The sources are written so that TypeScript's tools can read them too: an import names a `.js` file, and `@inline`
 * stands in a comment, because TypeScript allows no decorator on a function. This undoes both.
 */
function readSource(path) {
  if (!existsSync(path)) return null;
  return readFileSync(path, 'utf8')
    .replace(/(from '[^']*)\.js'/g, "$1'")
    .replace(/@inline\s*\*\//g, '$& @inline');
}

export async function buildKernel(target, { hasAssertions = false } = {}) {
  let binary;
  const { error } = await asc.main(
    [
      'src/kernel/assembly/index.ts',
      '--outFile',
      'kernel.wasm',
      ...FLAGS,
      // With names, the stack trace of a trap says where it is.
      ...(hasAssertions ? ['--debug'] : ['-O3', '--noAssert']),
      '--disableWarning',
      UNWANTED_WARNING,
    ],
    {
      stderr: process.stderr,
      readFile: readSource,
      writeFile: (_name, contents) => (binary = Buffer.from(contents)),
    },
  );
  if (error) throw error;
  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(target, `export const kernelBase64 = () =>\n  '${binary.toString('base64')}';\n`);
}
