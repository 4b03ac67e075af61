import type * as X509 from '@peculiar/asn1-x509';

/**
 * A distinguished name as text that is the same for names that match (RFC 5280 section 7.1).
 * Each relative name is a line, so a name starts with the names of the subtrees that hold it.
 */
export function canonicalName(name: Iterable<X509.RelativeDistinguishedName>): string {
  return Array.from(name, (relative) => `${Array.from(relative, canonicalAttribute).sort().join()}\n`).join(
    '',
  );
}

function canonicalAttribute({ type, value }: X509.AttributeTypeAndValue): string {
  const text = value.toString().normalize('NFKC').toLowerCase().trim().replace(/\s+/g, ' ');
  return JSON.stringify([type, value.anyValue === undefined, text]);
}

export function attributesOf(name: X509.Name, type: string): string[] {
  return Array.from(name)
    .flatMap((relative) => Array.from(relative))
    .filter((attribute) => attribute.type === type)
    .map(({ value }) => value.toString());
}

/** The names of a place where CRLs are published, as text that can be compared. A directory name is in canonical form. */
export function distributionNames(point: X509.DistributionPointName, issuer: string): string[] {
  const { fullName = [], nameRelativeToCRLIssuer: relative } = point;
  if (relative !== undefined) return [issuer + canonicalName([relative])];
  return fullName.flatMap(({ directoryName, uniformResourceIdentifier, dNSName }) =>
    directoryName === undefined ? (uniformResourceIdentifier ?? dNSName ?? []) : canonicalName(directoryName),
  );
}
