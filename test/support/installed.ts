import { resolve } from 'node:path';

/** A folder in which `tagwire` can be imported: one where the package test has installed it, or else this checkout. */
export const PROJECT = resolve(process.env.TAGWIRE_INSTALLED ?? '.');

/** By package, the folder that has it. Only the package test installs `tagwire-codec`. */
export const INSTALLED = {
  tagwire: PROJECT,
  ...(process.env.TAGWIRE_CODEC_INSTALLED && { 'tagwire-codec': process.env.TAGWIRE_CODEC_INSTALLED }),
};
