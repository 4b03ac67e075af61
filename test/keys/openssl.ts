import { execFileSync, spawnSync } from 'node:child_process';
import { createPublicKey, generateKeyPairSync, X509Certificate } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

export const hasOpenssl = /^OpenSSL [3-9]/.test(String(spawnSync('openssl', ['version']).stdout));

export const CA = 'basicConstraints=critical,CA:true';
export const DAY = 86_400;

export const newKey = (type = 'ec', options: object = { namedCurve: 'P-256' }): string =>
  generateKeyPairSync(type as 'ec', {
    namedCurve: undefined,
    ...options,
    privateKeyEncoding: { type: 'pkcs8', format: 'pem' },
    publicKeyEncoding: { type: 'spki', format: 'pem' },
  }).privateKey;

/** Runs openssl in a folder that is removed after the tests. */
export function useOpenssl() {
  const folder = mkdtempSync(join(tmpdir(), 'tagwire-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  let count = 0;
  const file = (content) => {
    const path = join(folder, String(count++));
    writeFileSync(path, content);
    return path;
  };
  const openssl = (...args) => execFileSync('openssl', args.flat(), { cwd: folder, stdio: 'pipe' });

  /** A key and its certificate, from `issuer` or else from itself. `extensions` are lines of openssl's configuration. */
  function issue(
    subject,
    issuer?,
    extensions: string[] = [],
    { key = newKey(), days = 30, flags = [] } = {},
  ) {
    const keyPath = file(key);
    const name = subject.startsWith('/') ? subject : `/CN=${subject}`;
    const publicPath = file(createPublicKey(key).export({ type: 'spki', format: 'pem' }));
    const path = file(
      openssl(
        ['x509', '-new', '-subj', name, '-days', String(days), '-set_serial', String(count), ...flags],
        issuer
          ? ['-force_pubkey', publicPath, '-CA', issuer.path, '-CAkey', issuer.keyPath]
          : ['-signkey', keyPath],
        extensions.length > 0 ? ['-extfile', file(extensions.join('\n'))] : [],
      ),
    );
    return { key, keyPath, path, pem: readFileSync(path, 'utf8') };
  }

  /** A CRL as PEM. `revoked` has certificates, or pairs of one and a reason. The times are seconds from now. */
  function revoke(issuer, revoked = [], { from = -DAY, to = DAY, extensions = [], flags = [] } = {}) {
    const time = (offset) =>
      new Date(Date.now() + 1000 * offset).toISOString().replace(/^..|[-:T]|\.\d+/g, '');
    const rows = revoked.map((entry) => {
      const [{ pem }, ...reason] = [entry].flat();
      const when = [time(from - 60), ...reason].join();
      return `R\t${time(DAY)}\t${when}\t${new X509Certificate(pem).serialNumber}\tunknown\t/CN=any\n`;
    });
    const config = [
      ...['[ca]', 'default_ca = own', '[own]', `database = ${file(rows.join(''))}`, 'default_md = default'],
      ...['crl_extensions = more', '[more]', 'authorityKeyIdentifier = issuer:always', ...extensions],
    ];
    const pem = openssl(
      ['ca', '-gencrl', '-config', file(config.join('\n')), '-cert', issuer.path, '-keyfile', issuer.keyPath],
      ['-crl_lastupdate', time(from), '-crl_nextupdate', time(to), ...flags],
    );
    return String(pem);
  }

  /** The verdict of `openssl verify`, for any policy and with keys and hashes of at least 112 bits' strength. */
  function accepts([leaf, ...others], anchor, now, crls?) {
    const untrusted = others.flatMap(({ path }) => ['-untrusted', path]);
    const flags =
      '-no-CApath -no-CAstore -partial_chain -auth_level 2 -policy_check -policy 2.5.29.32.0'.split(' ');
    const args = [
      'verify',
      ...flags,
      '-attime',
      String(now),
      '-CAfile',
      anchor.path,
      ...untrusted,
      ...(crls ? ['-crl_check_all', '-CRLfile', file(crls.join(''))] : []),
      leaf.path,
    ];
    return spawnSync('openssl', args).status === 0;
  }

  return { folder, file, openssl, issue, revoke, accepts };
}

export const derOf = (pem) => Buffer.from(pem.replace(/-.*-/g, ''), 'base64');
