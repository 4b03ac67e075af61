export { CddlSchema, type CddlValidateOptions } from './schema.js';
