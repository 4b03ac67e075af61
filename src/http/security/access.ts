import { createHash, timingSafeEqual } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { Source } from '../../core/buffers/source.js';
import { TagwireError } from '../../core/errors.js';
import { asUtf8 } from '../../formats/text/charset.js';
import { isSensitive, type Key } from '../../keys/key.js';
import { type Keyring, readKeyring } from '../../keys/keyring/keyring.js';
import { type OwnTrust, ownTrustOf, readTrustFiles } from '../../keys/x509/own-trust.js';
import { type AppSettings, fromSetting } from '../settings.js';
import { utf8Text } from '#platform/bytes';

/** Digests have one length, so that comparing them tells nothing of the token's. */
const digestOf = (token: string): Buffer => createHash('sha256').update(token).digest();

/** One on each line, so that a new token can be in force before the old one goes. Among several, `#` starts a comment. */
function tokensIn(path: string): string[] {
  const text = asUtf8(Source.of(fromSetting('token-file', () => readFileSync(path))), undefined);
  const lines = utf8Text(text.buffer())
    .trim()
    .split(/\s*[\r\n]\s*/);
  return lines.filter((line) => lines.length === 1 || !line.startsWith('#'));
}

function readTokens({ token, tokenFile }: AppSettings): string[] {
  if (token !== undefined && tokenFile !== undefined)
    throw new TagwireError('bad-request', 'Give token or token-file, not both.');
  if (token === undefined && tokenFile === undefined) return [];
  const tokens = token === undefined ? tokensIn(tokenFile!) : [token.trim()];
  if (tokens.length > 0 && tokens.every((each) => /^[!-~]+$/.test(each))) return tokens;
  throw new TagwireError(
    'bad-request',
    `The ${tokenFile === undefined ? 'token' : 'token-file'} must hold visible ASCII characters, and no spaces.`,
  );
}

export interface Credentials {
  readonly tokenDigests: readonly Buffer[];
  readonly keys: readonly Key[];
  readonly trust: OwnTrust;
}

/** A file of anchors may hold CRLs too. A certificate among the CRLs is no anchor. */
function readTrust({ anchors, crls }: AppSettings): OwnTrust {
  const trusted =
    anchors === undefined ? undefined : fromSetting('anchors', () => readTrustFiles(anchors, 'certificates'));
  const lists = crls === undefined ? undefined : fromSetting('crls', () => readTrustFiles(crls, 'crls'));
  return ownTrustOf({
    certificates: trusted?.certificates ?? [],
    crls: [...(trusted?.crls ?? []), ...(lists?.crls ?? [])],
  });
}

export function readCredentials(settings: AppSettings): Credentials {
  const tokens = readTokens(settings);
  const path = settings.keys;
  const keys = path === undefined ? [] : fromSetting('keys', () => readKeyring(path));
  if (tokens.length === 0 && keys.some(isSensitive)) {
    const message =
      'The keyring holds private or secret keys, so the service needs a bearer token: set TAGWIRE_TOKEN or --token-file.';
    throw new TagwireError('bad-request', message);
  }
  return { tokenDigests: tokens.map(digestOf), keys: Object.freeze(keys), trust: readTrust(settings) };
}

/** Who may call the operations, and the keys that they then get to use. */
export class Access {
  readonly keyring: Keyring = { keys: [] };
  #tokenDigests: readonly Buffer[] = [];

  constructor(credentials: Credentials) {
    this.use(credentials);
  }

  use({ tokenDigests, keys, trust }: Credentials): void {
    this.#tokenDigests = tokenDigests;
    this.keyring.keys = keys;
    this.keyring.trust = trust;
  }

  check({ headers }: IncomingMessage): void {
    if (this.#tokenDigests.length === 0) return;
    const [, token = ''] = /^Bearer +(\S+)$/i.exec(headers.authorization ?? '') ?? [];
    const digest = digestOf(token);
    if (!this.#tokenDigests.some((known) => timingSafeEqual(digest, known)))
      throw new TagwireError('unauthorized', 'The bearer token is missing or wrong.', {
        hint: 'Send the header "Authorization: Bearer TOKEN".',
      });
  }
}
