import { buildKernel } from '../../scripts/build-kernel.js';

/** package.json gives this file as the kernel under the condition `tagwire-assertions`. */
export const setup = () => buildKernel('dist/.cache/kernel-with-assertions.js', { hasAssertions: true });
