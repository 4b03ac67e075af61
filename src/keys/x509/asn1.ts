import { createRequire } from 'node:module';
import type * as Schema from '@peculiar/asn1-schema';
import type * as X509 from '@peculiar/asn1-x509';

type Asn1 = typeof X509 & Pick<typeof Schema, 'AsnConvert'>;

let loaded: Asn1 | undefined;

/** The ASN.1 types of X.509. They are loaded on first use, because that takes longer than all the rest of a start. */
export function asn1(): Asn1 {
  if (loaded === undefined) {
    const load = createRequire(import.meta.url);
    const { AsnConvert } = load('@peculiar/asn1-schema') as typeof Schema;
    loaded = { ...(load('@peculiar/asn1-x509') as typeof X509), AsnConvert };
  }
  return loaded;
}
