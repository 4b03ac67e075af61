import { type Client, type Problem, warningsOf } from './api.js';
import { decodeText } from './encoding.js';
import type { Input } from './input/input-view.js';
import { inspectInput, membersOf, type Reading, readingOf } from './input/reading.js';
import { pick, READING, type Settings } from './input/settings.js';
import { curlCommand } from './jobs/curl.js';
import { convertsWithSchema, requestFor } from './jobs/jobs.js';
import { errorsOf } from './jobs/validation.js';
import { fileNameFor, isBinary, OutputView } from './output/output-view.js';
import { type Output, outputOf } from './output/output.js';
import { byId } from './page/dom.js';
import { StructureView } from './structure/structure-view.js';
import { INTRODUCTION, MAX_ERRORS_SHOWN, showVerdict } from './verdict/verdict-view.js';
import { verdictOf, withWarnings } from './verdict/verdict.js';

type JobResult =
  | { readonly output: Output; readonly curl: () => string; readonly warnings: readonly string[] }
  | { readonly output?: never; readonly problem?: Problem; readonly warnings?: never };

/** With these the place is in the schema or in the request, and not in the input. */
const ELSEWHERE = ['bad-schema', 'bad-request', 'bad-key'];

export const outputView = new OutputView();
const structure = new StructureView();

export function showIntroduction(): void {
  showVerdict(INTRODUCTION);
  outputView.clear('The output appears here as you type.');
  structure.clear();
}

export function showFailure(headline: string, problem: Problem, input?: Input): void {
  showVerdict(
    { tone: 'bad', headline, summary: '', errors: [problem] },
    input && (() => decodeText(input.bytes)),
  );
  outputView.clear('No output.');
  structure.clear();
}

export async function showResults(input: Input, settings: Settings, client: Client): Promise<void> {
  const { from, warnings, report, problem } = await inspectInput(input, pick(settings, READING), client);
  if (problem?.code === 'unauthorized') {
    byId('token-field', HTMLElement).hidden = false;
    const detail =
      client.token === ''
        ? 'This service needs its token. Enter it above.'
        : 'The service refuses this token.';
    showFailure('A token is needed', { code: problem.code, detail });
    return;
  }
  if (report === undefined) {
    showFailure('The input cannot be read', problem!, input);
    return;
  }
  const reading = await readingOf(input, settings, from, report, client);
  const [inputErrors, result, members] = await Promise.all([
    errorsOf(reading, client),
    runJob(reading, client),
    membersOf(reading, client),
  ]);
  const verdict = withWarnings(verdictOf(reading, inputErrors, result), [
    ...new Set([...warnings, ...(result.warnings ?? [])]),
  ]);
  showVerdict(verdict, ({ code }) => (code === 'bad-schema' ? settings.schema : decodeText(input.bytes)));
  if (result.output !== undefined) outputView.show(result.output, result.curl);
  else if (settings.job === 'wrap' && verdict.tone !== 'bad')
    outputView.clear('Enter the tags to put around the input.');
  else
    outputView.clear(
      verdict.tone === 'bad' ? 'No output. The reason is at the top of the page.' : 'No output.',
    );
  const errors = verdict.errors.slice(0, MAX_ERRORS_SHOWN).filter(({ code }) => !ELSEWHERE.includes(code));
  const isVerified = ['verify', 'decrypt'].includes(settings.job) && result.output !== undefined;
  if (settings.job === 'key' && !report.wellFormed) structure.clear();
  else await structure.show(reading, members, { errors, isVerified }, client);
}

async function runJob(reading: Reading, client: Client): Promise<JobResult> {
  const request = await requestFor(reading, client);
  if (request === undefined) return {};
  const { url, body, format, curlBody } = request;
  const reply = await client.post(url, body);
  if (reply.problem !== undefined) return { problem: reply.problem };
  return {
    output: outputOf(reply, format, reading.settings.job),
    warnings: convertsWithSchema(reading.settings) ? warningsOf(reply.headers) : [],
    curl: () =>
      curlCommand(url, curlBody(), client.token !== '', isBinary(format) ? fileNameFor(format) : undefined),
  };
}
