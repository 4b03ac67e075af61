import type { FastifyCompressOptions } from '@fastify/compress';

/** gzip at its quickest level, which every client knows. Requests are decompressed elsewhere, within their limits. */
export const COMPRESSION: FastifyCompressOptions = {
  encodings: ['gzip'],
  zlibOptions: { level: 1 },
  customTypes: /./,
  globalDecompression: false,
};
