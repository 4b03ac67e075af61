import { type MatchOptions, MATCH_OPTIONS } from '../../cddl/options.js';
import { TagwireError } from '../../core/errors.js';
import type { RequestSchema } from '../schemas/request-schema.js';
import { described } from './common.js';

export const CDDL_OPTIONS = {
  rule: described(
    MATCH_OPTIONS.rule,
    'The rule of a CDDL schema that each item must match. Default: its first.',
  ),
  defaults: described(
    MATCH_OPTIONS.defaults,
    'Whether a value may equal its .default in a CDDL schema. Default: reject.',
  ),
};

export function checkCddlOptions({ rule, defaults }: MatchOptions, schema: RequestSchema | undefined): void {
  if ((rule ?? defaults) !== undefined && schema?.isCddl !== true)
    throw new TagwireError(
      'bad-request',
      `The option ${rule === undefined ? 'defaults' : 'rule'} needs a CDDL schema.`,
    );
}
