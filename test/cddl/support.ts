import { CddlSchema } from '../../src/cddl/index.js';
import { transcode } from '../../src/index.js';

export const validateDiag = (schema, instance, options = {}) =>
  new CddlSchema(schema).validate(Buffer.from(instance), { from: 'diag', ...options });

/** `true`, or the code of the first error. */
export const resultOf = (schema, instance, options = {}) =>
  validateDiag(schema, instance, options).errors[0]?.code ?? true;

export const textOf = ({ bytes }) => Buffer.from(bytes).toString();
export const hexOf = (diag) => textOf(transcode(Buffer.from(diag), { from: 'diag', to: 'hex' }));
export const run = (schema, input, from, to, options = {}) =>
  new CddlSchema(schema).transcode(Buffer.from(input), { from, to, ...options });

export function errorOf(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('It did not throw.');
}
