import { Optional, type Static, Type } from 'typebox';
import type { CborElement } from '../../../element/kinds.js';
import { type InspectedDocument, showMdoc } from '../../../envelope/mdoc/inspect.js';
import { typeOfMdoc } from '../../../envelope/mdoc/parse.js';
import { VALIDITY } from '../../mdoc/report.js';
import { BY_NAME, defineRecognizer, recordOf } from './recognizer.js';
import { hexText } from '#platform/bytes';

const MAX_SHOWN_BYTES = 64;

const BY_NAMESPACE = recordOf(BY_NAME, 'By namespace.');

const DOCUMENT = Type.Object({
  docType: Optional(Type.String()),
  elements: BY_NAMESPACE,
  validity: Optional(VALIDITY),
  digestAlgorithm: Optional(Type.String()),
  certificate: Optional(Type.Object({ subject: Optional(Type.String()), issuer: Optional(Type.String()) })),
  status: Optional(
    Type.String({ description: 'Where its revocation is published, in diagnostic notation.' }),
  ),
  deviceAuth: Optional(Type.String({ description: 'signature or MAC.' })),
  deviceElements: Optional(BY_NAMESPACE),
  errors: Optional(BY_NAMESPACE),
  problem: Optional(Type.String({ description: 'Why issuerAuth cannot be read.' })),
});

/** A DeviceResponse, a Document or an IssuerSigned of ISO/IEC 18013-5. */
export const MDOC = defineRecognizer({
  members: {
    mdoc: Optional(
      Type.Object(
        {
          type: Type.String({ description: 'DeviceResponse, Document or IssuerSigned.' }),
          status: Optional(Type.String({ description: 'That of a DeviceResponse, where 0 means success.' })),
          documents: Type.Array(DOCUMENT),
          documentErrors: Optional(BY_NAME),
        },
        { description: 'Nothing in it has been verified.' },
      ),
    ),
  },
  recognize({ bytes, first, limits }) {
    if (typeOfMdoc(bytes, limits) === undefined) return undefined;
    const { type, status, documents, documentErrors } = showMdoc(first(), limits);
    // Many an answer has just a version and a status.
    if (documents.length + documentErrors.length === 0) return undefined;
    const withheld = documentErrors.map(({ docType, code }) => [docType, String(code)] as const);
    return {
      recognized: 'mdoc',
      mdoc: {
        type,
        status: status?.toString(),
        documents: documents.map(describe),
        documentErrors: withheld.length > 0 ? Object.fromEntries(withheld) : undefined,
      },
    };
  },
});

function describe(document: InspectedDocument): Static<typeof DOCUMENT> {
  const { elements, deviceElements, errors, status } = document;
  const valueOf = ({ value }: { value: CborElement }): string => spelled(value);
  return {
    ...document,
    elements: byNamespace(elements, valueOf),
    status: status?.toString(),
    deviceElements: deviceElements.length > 0 ? byNamespace(deviceElements, valueOf) : undefined,
    errors: errors.length > 0 ? byNamespace(errors, ({ code }) => String(code)) : undefined,
  };
}

/** All values of a repeated name are shown, with commas between them. */
function byNamespace<Entry extends { namespace: string; name: string }>(
  entries: readonly Entry[],
  spell: (entry: Entry) => string,
): Static<typeof BY_NAMESPACE> {
  const namespaces = new Map<string, Map<string, string>>();
  for (const entry of entries) {
    const names = namespaces.get(entry.namespace) ?? new Map<string, string>();
    const earlier = names.get(entry.name);
    names.set(entry.name, earlier === undefined ? spell(entry) : `${earlier}, ${spell(entry)}`);
    namespaces.set(entry.namespace, names);
  }
  return Object.fromEntries(
    [...namespaces].map(([namespace, names]) => [namespace, Object.fromEntries(names)]),
  );
}

/** A portrait would bury the other elements. */
function spelled(value: CborElement): string {
  if (value.kind !== 'bytes' || value.tags.length > 0 || value.length <= MAX_SHOWN_BYTES)
    return value.toString();
  return `h'${hexText(value.value.subarray(0, 16))}...' / ${value.length} bytes /`;
}
