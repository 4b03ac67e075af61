import type { X509Certificate } from 'node:crypto';
import { purposesOf } from '../../keys/x509/fields.js';

/** Those of ISO/IEC 18013-5, of ISO/IEC 23220-4 and of the EU's PID rulebook. */
const FOR_DOCUMENTS = ['1.0.18013.5.1.2', '1.0.23220.4.1.2', '1.3.130.2.0.0.1.2'];
const ANY_PURPOSE = '2.5.29.37.0';
/** The two standards give their other numbers to readers, servers and lists. */
const OTHER_MDOC_ROLE = /^1\.0\.(18013\.5|23220\.4)\.1\.\d+$/;
/** TLS, code signing, mail, IPsec, time stamps and OCSP (RFC 5280 section 4.2.1.12), and a reader in the EU. */
const OTHER_PURPOSE = /^(1\.3\.6\.1\.5\.5\.7\.3\.([1-9]|17)|1\.3\.130\.2\.0\.0\.1\.6)$/;

/** Whether a certificate may sign documents, by its extended key usage. Undefined if that does not tell. */
export function isForDocuments(certificate: X509Certificate): boolean | undefined {
  const purposes = purposesOf(certificate);
  if (purposes.length === 0 || purposes.some((each) => FOR_DOCUMENTS.includes(each))) return true;
  if (purposes.some((each) => OTHER_MDOC_ROLE.test(each))) return false;
  if (purposes.includes(ANY_PURPOSE)) return true;
  return purposes.every((each) => OTHER_PURPOSE.test(each)) ? false : undefined;
}
