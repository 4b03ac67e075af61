// Packs `tagwire-codec`: the main entry point with no dependencies. The arguments go to `npm pack`.
import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, normalize, relative } from 'node:path';
import { build } from 'rolldown';
import ts from 'typescript';

const FOLDER = 'dist/.cache/codec';

/** What the entry point exports from. Each starts a file, so that a user's bundler can leave out whole files. */
const PARTS = ts
  .preProcessFile(readFileSync('dist/index.js', 'utf8'))
  .importedFiles.map(({ fileName }) => fileName);
const PLATFORMS = readdirSync('dist/core/platform', { recursive: true })
  .filter((name) => name.endsWith('.js'))
  .map((name) => join('core/platform', name));

/** Gives the libraries of which it copied something. */
async function writeCode() {
  const entries = ['index.js', 'kernel/binary.js', ...PARTS, ...PLATFORMS];
  const { output } = await build({
    input: Object.fromEntries(entries.map((name) => [normalize(name), join('dist', name)])),
    platform: 'browser',
    external: /^(node:|#)/,
    output: {
      dir: join(FOLDER, 'dist'),
      entryFileNames: '[name]',
      chunkFileNames: 'shared/[name].js',
      comments: false,
    },
  });
  const modules = output.flatMap(({ moduleIds = [] }) => moduleIds);
  return new Set(modules.flatMap((id) => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(id)?.[1] ?? []));
}

function copyDeclarations() {
  const options = { module: ts.ModuleKind.NodeNext, noLib: true, types: [] };
  for (const { fileName } of ts.createProgram(['dist/index.d.ts'], options).getSourceFiles()) {
    const name = relative('.', fileName);
    if (!name.startsWith('dist')) throw new Error(`The declarations need ${name}.`);
    cpSync(name, join(FOLDER, name));
  }
}

function copyLicence(library) {
  const folder = join('node_modules', library);
  const names = readdirSync(folder).filter((name) => /^licen[cs]e/i.test(name));
  if (names.length === 0) throw new Error(`${library} has no licence file.`);
  for (const name of names) cpSync(join(folder, name), join(FOLDER, 'licences', library, name));
}

function writeManifest() {
  const { version, keywords, license, type, engines, imports } = JSON.parse(
    readFileSync('package.json', 'utf8'),
  );
  const manifest = {
    name: 'tagwire-codec',
    version,
    description: 'Exact and fast CBOR, with no dependencies: encode, decode, validate and convert',
    keywords,
    license,
    type,
    sideEffects: false,
    engines,
    exports: {
      '.': { types: './dist/index.d.ts', default: './dist/index.js' },
      './package.json': './package.json',
    },
    imports: { '#kernel-binary': imports['#kernel-binary'].default, '#platform/*': imports['#platform/*'] },
  };
  writeFileSync(join(FOLDER, 'package.json'), `${JSON.stringify(manifest, null, 2)}\n`);
}

rmSync(FOLDER, { recursive: true, force: true });
for (const library of await writeCode()) copyLicence(library);
copyDeclarations();
writeManifest();
cpSync('LICENSE', join(FOLDER, 'LICENSE'));
cpSync('scripts/codec/README.md', join(FOLDER, 'README.md'));
execFileSync('npm', ['pack', `./${FOLDER}`, ...process.argv.slice(2)], { stdio: 'inherit' });
