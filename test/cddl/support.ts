import { CddlSchema } from '../../src/cddl/index.js';

export const validateDiag = (schema, instance, options = {}) =>
  new CddlSchema(schema).validate(Buffer.from(instance), { from: 'diag', ...options });

/** `true`, or the code of the first error. */
export const resultOf = (schema, instance, options = {}) =>
  validateDiag(schema, instance, options).errors[0]?.code ?? true;
