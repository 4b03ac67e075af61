import { type Client, formOf, type Problem, urlOf } from '../api.js';
import type { Reading } from '../input/reading.js';
import { isPlainJson, pick } from '../input/settings.js';
import { convertsWithSchema } from './jobs.js';

/** The errors of the input itself, against the chosen profile and schema. */
export async function errorsOf(
  { input, settings, options, report }: Reading,
  client: Client,
): Promise<readonly Problem[]> {
  const { profile, expand } = settings;
  // JSON with the schema's names is checked by its conversion, and would not match as it stands.
  const isNamed = convertsWithSchema(settings) && isPlainJson(options.from);
  const schema = settings.schema === '' || isNamed ? undefined : settings.schema;
  const hasMoreToCheck =
    schema !== undefined || profile !== '' || expand !== '' || report.error !== undefined;
  if (!report.wellFormed || report.notCbor === true || !hasMoreToCheck)
    return report.error ? [report.error] : [];
  const { problem } = await client.post(
    urlOf('validate', {
      ...options,
      profile,
      expand,
      ...(schema !== undefined && pick(settings, ['rule', 'defaults'])),
    }),
    schema === undefined ? input.bytes : formOf(input.bytes, { schema }),
  );
  return listed(problem);
}

export const listed = (problem: Problem | undefined): readonly Problem[] =>
  problem === undefined ? [] : (problem.errors ?? [problem]);
