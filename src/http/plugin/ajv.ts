import { AjvCompiler, type BuildCompilerFromPool } from '@fastify/ajv-compiler';

const build = AjvCompiler();

/** Fastify's own validator, told of `x-cbor`, which in its strict mode it would refuse as unknown. */
export const buildValidator: BuildCompilerFromPool = (schemas, options) => {
  const { customOptions } = options ?? {};
  const keywords = [...new Set([...(customOptions?.keywords ?? []), 'x-cbor'])];
  return build(schemas, { ...options, customOptions: { ...customOptions, keywords } } as typeof options);
};
