import { failure, OK, type Result } from '../result.js';
import type { CertificateFields } from './fields.js';

// RFC 5280 sections 6.1.3 to 6.1.5, for a caller that accepts any policy. The verdict then depends only on
// the deepest level of the policy tree, so a set stands for the tree, which could grow exponentially.

const ANY_POLICY = '2.5.29.32.0';

/** Checks the policies of a path. The path starts below its anchor. */
export function checkPolicies(path: readonly CertificateFields[]): Result {
  let expected: ReadonlySet<string> = new Set([ANY_POLICY]);
  // Each counts the certificates that are left until its constraint applies.
  let explicitPolicy = Infinity;
  let policyMapping = Infinity;
  let inhibitAnyPolicy = Infinity;
  for (const issuer of path.slice(0, -1)) {
    const { isSelfIssued, policyMappings } = issuer;
    if (
      policyMappings.some((each) => [each.issuerDomainPolicy, each.subjectDomainPolicy].includes(ANY_POLICY))
    )
      return failure('a certificate maps a policy to or from anyPolicy');
    const valid = validPolicies(issuer, expected, inhibitAnyPolicy > 0 || isSelfIssued);
    expected = mapPolicies(issuer, valid, policyMapping > 0);
    const step = isSelfIssued ? 0 : 1;
    explicitPolicy = Math.min(explicitPolicy - step, issuer.requireExplicitPolicy);
    policyMapping = Math.min(policyMapping - step, issuer.inhibitPolicyMapping);
    inhibitAnyPolicy = Math.min(inhibitAnyPolicy - step, issuer.inhibitAnyPolicy);
  }
  const leaf = path.at(-1);
  if (leaf === undefined || (explicitPolicy > 1 && leaf.requireExplicitPolicy > 0)) return OK;
  if (validPolicies(leaf, expected, inhibitAnyPolicy > 0).size > 0) return OK;
  return failure('an explicit policy is required, and none holds for the whole chain');
}

function validPolicies(
  { policies }: CertificateFields,
  expected: ReadonlySet<string>,
  allowsAny: boolean,
): Set<string> {
  const named = policies.filter(
    (policy) => policy !== ANY_POLICY && (expected.has(policy) || expected.has(ANY_POLICY)),
  );
  return new Set(allowsAny && policies.includes(ANY_POLICY) ? [...named, ...expected] : named);
}

/** The policies that the next certificate may assert. */
function mapPolicies(
  { policyMappings }: CertificateFields,
  valid: ReadonlySet<string>,
  allowsMapping: boolean,
): Set<string> {
  const expected = new Set(valid);
  for (const { issuerDomainPolicy } of policyMappings) expected.delete(issuerDomainPolicy);
  for (const { issuerDomainPolicy, subjectDomainPolicy } of allowsMapping ? policyMappings : [])
    if (valid.has(issuerDomainPolicy) || valid.has(ANY_POLICY)) expected.add(subjectDomainPolicy);
  return expected;
}
