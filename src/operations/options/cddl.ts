import { DEFAULTS_CHOICES } from '../../cddl/validation.js';
import { TagwireError } from '../../core/errors.js';
import type { RequestSchema } from '../schemas/request-schema.js';
import { choice, text } from './common.js';

export const CDDL_OPTIONS = {
  rule: text('The rule of a CDDL schema that each item must match. Default: its first.'),
  defaults: choice(
    DEFAULTS_CHOICES,
    'Whether a value may equal its .default in a CDDL schema. Default: reject.',
  ),
};

export interface CddlOptions {
  readonly rule?: string | undefined;
  readonly defaults?: (typeof DEFAULTS_CHOICES)[number] | undefined;
}

export function checkCddlOptions({ rule, defaults }: CddlOptions, schema: RequestSchema | undefined): void {
  if ((rule ?? defaults) !== undefined && schema?.isCddl !== true)
    throw new TagwireError(
      'bad-request',
      `The option ${rule === undefined ? 'defaults' : 'rule'} needs a CDDL schema.`,
    );
}
