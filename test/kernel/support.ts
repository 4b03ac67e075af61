import { TagwireError, transcode, validate } from '../../src/index.js';
import { currentKernel, enableKernel, kernelCalls } from '../../src/kernel/kernel.js';

const describeError = ({ code, message, offset, line, column, path, hint }) =>
  JSON.stringify({ code, message, offset, line, column, path, hint });

/** All that a caller can see of a conversion, or without `to` of a validation, as one string. */
export function observe(input, options) {
  try {
    if (options.to === undefined) return validate(input, options).errors.map(describeError).join('\n');
    const { bytes, losses } = transcode(input, options);
    return `${Buffer.from(bytes).toString('latin1')} lost: ${losses}`;
  } catch (caught) {
    if (!(caught instanceof TagwireError)) throw caught;
    return describeError(caught);
  }
}

export function withKernel(isEnabled, run) {
  const former = enableKernel(isEnabled);
  try {
    return run();
  } finally {
    enableKernel(former);
  }
}

/** Throws unless the kernel and the plain path agree. Returns whether the kernel did all of its passes. */
export const compare = (input, options) => agree(input, options, () => observe(input, options));

/** The same for whatever `run` makes of the input, as a string. */
export function agree(input, options, run) {
  const { declined } = kernelCalls;
  const fast = withKernel(true, run);
  const plain = withKernel(false, run);
  if (fast === plain) return kernelCalls.declined === declined;
  const shown = [Buffer.from(input).toString('hex'), JSON.stringify(options), fast, plain];
  throw new Error(
    `The kernel and the plain path differ:\n${shown.map((each) => each.slice(0, 2000)).join('\n')}`,
  );
}

export const workspace = () => withKernel(true, () => currentKernel().workspace);

export const FROM_CBOR = [
  {},
  { duplicates: 'keep' },
  { limits: { maxDepth: 2 } },
  { profile: 'dcbor' },
  { from: 'cbor-seq', profile: 'preferred' },
  { to: 'cbor' },
  { to: 'cbor', seq: true, duplicates: 'keep' },
  { to: 'json' },
  { to: 'json', pretty: true, bytes: 'hex', bigints: 'string' },
  { to: 'json', seq: true, bytes: 'base64', expand: false },
  { to: 'json', loss: 'reject' },
  { to: 'json', duplicates: 'keep', limits: { maxDepth: 3, maxIntegerBytes: 9 } },
  { to: 'ndjson', pretty: true },
  { to: 'json', interpret: true },
  { to: 'json', interpret: true, bytes: 'text', pretty: true, bigints: 'string', duplicates: 'keep' },
  { to: 'ndjson', interpret: true, expand: false, limits: { maxDepth: 3 } },
  { to: 'json', bytes: 'text' },
  { to: 'dag-json' },
  { to: 'dag-json', seq: true, pretty: true, bigints: 'string', bytes: 'hex', duplicates: 'keep' },
  { to: 'hex' },
  { to: 'base64' },
  { to: 'base64url', seq: true },
  { to: 'diag' },
  { to: 'diag', pretty: true, seq: true, duplicates: 'keep' },
  { to: 'diag', pretty: true, limits: { maxDepth: 4 } },
  { to: 'typed-json' },
  { to: 'typed-json', pretty: true, seq: true, duplicates: 'keep' },
  ...['preferred', 'core', 'length-first', 'ctap2', 'dcbor', 'dag-cbor'].map((profile) => ({
    to: 'cbor',
    profile,
  })),
  { to: 'cbor-seq', profile: 'core', duplicates: 'keep', expand: false, limits: { maxItems: 1 } },
].map((options) => ({ from: 'cbor', ...options }));

export const fromText = (from) =>
  [
    { to: 'cbor' },
    { to: 'cbor-seq', floats: '64', duplicates: 'keep' },
    { to: 'cbor', limits: { maxDepth: 2, maxIntegerBytes: 9, maxItems: 1 } },
    ...(from === 'json' ? [{ from: 'ndjson', to: 'cbor-seq' }] : []),
  ].map((options) => ({ from, ...options }));
