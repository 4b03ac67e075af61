import ts from 'typescript';

/** Parsing the declarations of the standard library and of Node takes longer than any check, so it is done once. */
const parsed = new Map();

/** Compiles these files strictly. `texts` has the content of those that are not on disk. */
export function compile(paths, options, texts = new Map(), folder = process.cwd()) {
  const settings = { strict: true, noEmit: true, target: ts.ScriptTarget.ES2023, ...options };
  const host = ts.createCompilerHost(settings);
  const { readFile, getSourceFile } = host;
  host.readFile = (name) => texts.get(name) ?? readFile(name);
  host.getCurrentDirectory = () => folder;
  host.getSourceFile = (name, ...rest) => {
    if (!/node_modules\/(typescript|@types)\//.test(name)) return getSourceFile(name, ...rest);
    if (!parsed.has(name)) parsed.set(name, getSourceFile(name, ...rest));
    return parsed.get(name);
  };
  const program = ts.createProgram(paths, settings, host);
  const errors = program
    .getSourceFiles()
    .filter(({ fileName }) => !/node_modules\/(?!tagwire(-codec)?\/|\.cache\/)/.test(fileName))
    .flatMap((file) => [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)]);
  return { program, errors: ts.formatDiagnostics([...program.getOptionsDiagnostics(), ...errors], host) };
}
