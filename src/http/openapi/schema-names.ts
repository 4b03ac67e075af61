import { Type } from 'typebox';
import { FORMAT_OPTIONS } from '../../formats/options.js';
import { CONTEXT, IDENTIFIER, RECIPIENTS, SIGNERS, TYPE } from '../../operations/cose/members.js';
import { OPENED, TOKEN } from '../../operations/cose/reports.js';
import { CERTIFICATE } from '../../operations/inspect/certificate.js';
import { INSPECTION } from '../../operations/inspect/report.js';
import { VALIDITY, VERIFIED_MDOC } from '../../operations/mdoc/report.js';
import { REPORT_TARGETS } from '../../operations/options/common.js';
import { KEY_SUMMARY, SERIALIZED_ERROR, VERDICT, VERDICT_NOTES } from '../../operations/problem.js';
import { Bytes } from '../../serial/types/built-in.js';
import { PROBLEM } from '../response/problem.js';
import { STATUS } from '../routes/status.js';

export const BINARY = Type.String({ format: 'binary' });

const inspected = INSPECTION.properties;

/**
 * The names that a generated client gives its types. A schema gets one wherever it occurs, whatever its description
 * is there. Requests, and reports that are not listed, are named after their operation.
 */
export const NAMED_SCHEMAS: Readonly<Record<string, object>> = {
  Binary: BINARY,
  // Without an example Swagger UI makes one up, and fails to encode it as base64url.
  Bytes: {
    ...Bytes({ description: 'Bytes. JSON has them in base64url, and CBOR as a byte string.' }),
    examples: ['SGVsbG8'],
  },
  InputFormat: Type.Enum(FORMAT_OPTIONS.from.enum),
  OutputFormat: Type.Enum(FORMAT_OPTIONS.to.enum),
  ReportFormat: Type.Enum(REPORT_TARGETS),
  Profile: Type.Enum(FORMAT_OPTIONS.profile.enum),
  Status: STATUS,

  Problem: PROBLEM,
  ErrorDetail: Type.Object(SERIALIZED_ERROR),
  CddlFeature: VERDICT_NOTES.features.items,

  CoseMessageType: TYPE,
  CoseIdentifier: Type.Union(IDENTIFIER, { description: 'A name, or its number in the COSE registries.' }),
  CoseSigner: SIGNERS.items,
  CoseRecipient: RECIPIENTS.items,
  CoseSecondLevelRecipient: RECIPIENTS.items.properties.recipients.items,
  CoseThirdLevelRecipient: RECIPIENTS.items.properties.recipients.items.properties.recipients.items,
  KeyDerivationContext: CONTEXT,
  KeySummary: KEY_SUMMARY,
  SignatureVerdict: Type.Object(VERDICT),
  CoseReport: OPENED,
  CoseSignatureReport: OPENED.properties.signatures.items,
  CoseRecipientReport: OPENED.properties.recipients.items,
  CwtReport: TOKEN,

  MdocDocument: VERIFIED_MDOC.properties.documents.items,
  MdocValidity: VALIDITY,

  InspectedItem: inspected.items.items,
  InspectedTag: inspected.tags.items,
  InspectedCertificate: CERTIFICATE,
  InspectedCose: inspected.cose,
  InspectedGordianEnvelope: inspected.gordian,
  InspectedMdoc: inspected.mdoc,
  InspectedMdocDocument: inspected.mdoc.properties.documents.items,
  InspectedNitroAttestation: inspected.nitro,
  InspectedWebAuthn: inspected.webauthn,
};
