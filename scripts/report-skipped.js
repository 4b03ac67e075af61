// A Vitest reporter that names what was skipped. Where the vectors are required, a skip fails the run.
export default class SkippedReporter {
  onTestRunEnd(modules) {
    const skipped = modules.flatMap((module) =>
      skippedIn(module).map((name) => `${module.relativeModuleId}: ${name}`),
    );
    if (skipped.length === 0) return;
    console.log(`Skipped:\n${skipped.map((name) => `  ${name}\n`).join('')}`);
    if (!process.env.TAGWIRE_VECTORS) {
      console.log('The conformance tests need the public vectors. `npm run vectors` fetches most of them.');
      return;
    }
    console.error('Nothing may be skipped where TAGWIRE_VECTORS is set.');
    process.exitCode = 1;
  }
}

/** The outermost suites and tests that did not run. */
function skippedIn({ children }) {
  return [...children].flatMap((child) => {
    if (child.options.mode === 'skip' || (child.type === 'test' && child.result().state === 'skipped'))
      return child.fullName;
    return child.type === 'suite' ? skippedIn(child) : [];
  });
}
