import { createPrivateKey, X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { RequestListener } from 'node:http';
import { Server, type ServerOptions } from 'node:https';
import type { Socket } from 'node:net';
import { createSecureContext, type SecureContextOptions } from 'node:tls';
import { TagwireError } from '../../core/errors.js';
import { type AppSettings, fromSetting } from '../settings.js';

/** Node's own does not count a connection that is still in its handshake, and would wait for it. */
class TlsServer extends Server {
  readonly #sockets = new Set<Socket>();

  constructor(options: ServerOptions, listener: RequestListener) {
    super(options, listener);
    this.on('connection', (socket: Socket) => {
      this.#sockets.add(socket.on('close', () => this.#sockets.delete(socket)));
    });
  }

  override closeAllConnections(): void {
    super.closeAllConnections();
    for (const socket of this.#sockets) socket.destroy();
  }
}

/** The certificate and its key. Undefined unless the settings ask for TLS. */
export function readTlsFiles({ tlsCert, tlsKey }: AppSettings): SecureContextOptions | undefined {
  if (tlsCert === undefined && tlsKey === undefined) return undefined;
  if (tlsCert === undefined || tlsKey === undefined)
    throw new TagwireError('bad-request', 'Give both tls-cert and tls-key.');
  const cert = fromSetting('tls-cert', () => readFileSync(tlsCert));
  const key = fromSetting('tls-key', () => readFileSync(tlsKey));
  fromSetting('tls-cert and tls-key must be a PEM certificate and its key', () => {
    // OpenSSL compares them only if they are of one type.
    if (!new X509Certificate(cert).checkPrivateKey(createPrivateKey(key)))
      throw new Error('they do not belong together.');
    createSecureContext({ cert, key });
  });
  return { cert, key };
}

/** Undefined unless the settings ask for TLS. */
export function createTlsServer(
  settings: AppSettings,
  options: ServerOptions,
  listener: RequestListener,
): Server | undefined {
  const files = readTlsFiles(settings);
  return files && new TlsServer({ ...options, ...files, handshakeTimeout: options.headersTimeout }, listener);
}
