import { BlockList, isIP } from 'node:net';
import type * as X509 from '@peculiar/asn1-x509';
import { attempt } from '../errors.js';
import { failure, OK, type Result } from '../result.js';
import type { CertificateFields } from './fields.js';
import { attributesOf, canonicalName } from './names.js';

// RFC 5280 section 4.2.1.10, and steps b and c of section 6.1.3.

const COMMON_NAME = '2.5.4.3';
const EMAIL_ADDRESS = '1.2.840.113549.1.9.1';
const SMTP_UTF8_MAILBOX = '1.3.6.1.5.5.7.8.9';
const HOST_NAME = /^[\w-]+(\.[\w-]+)+$/;
/** Names times subtrees can be many. */
const MAX_COMPARISONS = 16_384;

const UNCHECKABLE = 'a certificate has a name that cannot be checked against name constraints';

/** A name, or the base of a subtree. It has no text if it cannot be compared. */
interface Name {
  readonly form: string;
  readonly text?: string | undefined;
}

const IS_WITHIN: Readonly<Record<string, (name: string, base: string) => boolean>> = {
  directoryName: (name, base) => name.startsWith(base),
  dNSName: (name, base) => base === '' || isOnHost(name, base) || name.endsWith(`.${base}`),
  rfc822Name: (name, base) =>
    base.includes('@') ? name === base : isOnHost(name.slice(name.lastIndexOf('@') + 1), base),
  uniformResourceIdentifier: isOnHost,
  iPAddress: isInSubnet,
};

/** Checks the names in a path against the constraints above them. The path starts with its anchor. */
export function checkNameConstraints(path: readonly CertificateFields[]): Result {
  const constraints: { permitted: Name[]; excluded: Name[] }[] = [];
  let comparisons = 0;
  for (const [index, certificate] of path.entries()) {
    const isLeaf = index === path.length - 1;
    if (constraints.length > 0 && (isLeaf || !certificate.isSelfIssued)) {
      const names = namesOf(certificate, isLeaf);
      if (names === undefined) return failure(UNCHECKABLE);
      for (const { permitted, excluded } of constraints) {
        comparisons += names.length * (permitted.length + excluded.length);
        if (comparisons > MAX_COMPARISONS) return failure('there are too many names and name constraints');
        const violation = names.map((name) => checkName(name, permitted, excluded)).find(({ ok }) => !ok);
        if (violation !== undefined) return violation;
      }
    }
    const { nameConstraints } = certificate;
    if (nameConstraints !== undefined)
      constraints.push({
        permitted: Array.from(nameConstraints.permittedSubtrees ?? [], baseOf),
        excluded: Array.from(nameConstraints.excludedSubtrees ?? [], baseOf),
      });
  }
  return OK;
}

function checkName({ form, text }: Name, permitted: readonly Name[], excluded: readonly Name[]): Result {
  const isOfForm = (base: Name): boolean => base.form === form;
  const [allowed, denied] = [permitted.filter(isOfForm), excluded.filter(isOfForm)];
  if (allowed.length + denied.length === 0) return OK;
  if (text === undefined || [...allowed, ...denied].some((base) => base.text === undefined))
    return failure(UNCHECKABLE);
  const holdsName = (base: Name): boolean => IS_WITHIN[form]!(text, base.text!);
  if (denied.some(holdsName)) return failure(`name constraints exclude a certificate's ${form}`);
  if (allowed.length === 0 || allowed.some(holdsName)) return OK;
  return failure(`name constraints do not permit a certificate's ${form}`);
}

function namesOf({ subject, alternativeNames }: CertificateFields, isLeaf: boolean): Name[] | undefined {
  if (alternativeNames === undefined) return undefined;
  // Callers compare the subject, so a host name in it is bound as well, as it is in OpenSSL.
  const hosts =
    isLeaf && alternativeNames.every(({ dNSName }) => dNSName === undefined)
      ? attributesOf(subject, COMMON_NAME).filter((name) => HOST_NAME.test(name))
      : [];
  return [
    ...(subject.length > 0 ? [{ directoryName: subject }] : []),
    ...attributesOf(subject, EMAIL_ADDRESS).map((rfc822Name) => ({ rfc822Name })),
    ...hosts.map((dNSName) => ({ dNSName })),
    ...alternativeNames,
  ].map(subjectName);
}

function subjectName(name: X509.GeneralName): Name {
  const { uniformResourceIdentifier: uri, rfc822Name, iPAddress, otherName } = name;
  if (uri !== undefined) return { form: 'uniformResourceIdentifier', text: hostOfUri(uri) };
  if (otherName?.typeId === SMTP_UTF8_MAILBOX || rfc822Name?.includes('@') === false)
    return { form: 'rfc822Name' };
  return iPAddress !== undefined && isIP(iPAddress) === 0 ? { form: 'iPAddress' } : comparable(name);
}

function baseOf({ base, minimum, maximum }: X509.GeneralSubtree): Name {
  const name = comparable(base);
  const isUsable = minimum === 0 && maximum === undefined && base.iPAddress?.includes('/') !== false;
  return isUsable ? name : { form: name.form };
}

function comparable(name: X509.GeneralName): Name {
  const { directoryName, rfc822Name, dNSName, uniformResourceIdentifier, iPAddress, otherName } = name;
  if (otherName !== undefined) return { form: `otherName ${otherName.typeId}` };
  const form = Object.entries(name).find(([, value]) => value !== undefined)?.[0] ?? '';
  if (directoryName !== undefined) return { form, text: canonicalName(directoryName) };
  const build = rfc822Name ?? dNSName ?? uniformResourceIdentifier;
  if (build === undefined) return { form, text: iPAddress };
  // The local part of a mailbox keeps its case.
  const hostStart = build.lastIndexOf('@') + 1;
  return { form, text: build.slice(0, hostStart) + canonicalHost(build.slice(hostStart)) };
}

function canonicalHost(host: string): string {
  return host.toLowerCase().replace(/\.$/, '');
}

/** Undefined unless the URI has a domain name. */
function hostOfUri(uri: string): string | undefined {
  const host = attempt(() => new URL(uri).hostname) ?? '';
  return host === '' || /[[%]/.test(host) || isIP(host) !== 0 ? undefined : canonicalHost(host);
}

/** A base with a leading period stands for the hosts beneath it. */
function isOnHost(host: string, base: string): boolean {
  return base.startsWith('.') ? host.endsWith(base) : host === base;
}

function isInSubnet(build: string, subnet: string): boolean {
  const [network, prefix] = subnet.split('/') as [string, string];
  if (isIP(network) !== isIP(build)) return false;
  const family = isIP(build) === 4 ? 'ipv4' : 'ipv6';
  const list = new BlockList();
  list.addSubnet(network, Number(prefix), family);
  return list.check(build, family);
}
