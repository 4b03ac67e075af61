import { MATCH_OPTIONS, type MatchOptions, NAME_OPTIONS, type NameOptions } from '../../cddl/options.js';
import { TagwireError } from '../../core/errors.js';
import type { RequestSchema } from '../schemas/request-schema.js';
import { described } from './common.js';

export const CDDL_OPTIONS = {
  rule: described(
    MATCH_OPTIONS.rule,
    'The rule of a CDDL schema that each item must match, or a group that describes a sequence. Default: its first.',
  ),
  defaults: described(
    MATCH_OPTIONS.defaults,
    'Whether a value may equal its .default in a CDDL schema. Default: reject.',
  ),
};

export const NAMES_OPTION = described(
  NAME_OPTIONS.names,
  'With all, a CDDL schema also gives names from comments, member types and enumerations. Default: declared.',
);

export const EXACT_OPTION = described(
  NAME_OPTIONS.exact,
  'With a CDDL schema, add wrappers to JSON where it would not come back as the same bytes. Give it in both directions.',
);

export function checkCddlOptions(
  options: MatchOptions & NameOptions,
  schema: RequestSchema | undefined,
): void {
  const given = (['rule', 'defaults', 'names', 'exact'] as const).find(
    (name) => (options[name] ?? false) !== false,
  );
  if (given !== undefined && schema?.isCddl !== true)
    throw new TagwireError('bad-request', `The option ${given} needs a CDDL schema.`);
}
