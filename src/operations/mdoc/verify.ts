import { Type } from 'typebox';
import { Kind } from '../../core/wire/constants.js';
import { typeOfMdoc } from '../../envelope/mdoc/parse.js';
import { MDOC_OPTIONS, verify } from '../../envelope/mdoc/verify.js';
import { Bytes } from '../../serial/types/built-in.js';
import { key, VERIFY_MEMBERS } from '../cose/members.js';
import { described } from '../options/common.js';
import { defineRequest, optionsOf } from '../requests/define.js';
import { EXAMPLE_PUBLIC_KEY, EXAMPLE_TIME, SIGNED_MDOC } from '../requests/examples.js';
import { reportOutput } from '../requests/output.js';
import { VERIFIED_MDOC } from './report.js';

export const mdocVerify = defineRequest(
  {
    name: 'mdoc verify',
    summary: 'Verify a mobile ID (ISO 18013-5)',
    description:
      "Checks the issuer's signature, every disclosed element, the type and the dates, and with a transcript the device. Gives the claims, and says what was not checked.",
    request: Type.Object({
      message: Bytes({ description: 'A DeviceResponse, a Document or an IssuerSigned.' }),
      anchors: VERIFY_MEMBERS.anchors,
      certificates: VERIFY_MEMBERS.certificates,
      crls: VERIFY_MEMBERS.crls,
      purpose: VERIFY_MEMBERS.purpose,
      keys: VERIFY_MEMBERS.keys,
      algorithms: VERIFY_MEMBERS.algorithms,
      docType: described(MDOC_OPTIONS.docType, 'The type that every document must have.'),
      elements: Type.Optional(
        Type.Array(Type.String(), { description: 'What must be disclosed, each as namespace/name.' }),
      ),
      leeway: described(MDOC_OPTIONS.leeway, 'The seconds by which the dates of a document may be missed.'),
      now: VERIFY_MEMBERS.now,
      transcript: Type.Optional(
        Bytes({
          description:
            'The SessionTranscript, by itself or under tag 24. With it, every document must prove its device.',
        }),
      ),
      readerKey: Type.Optional(key("The reader's ephemeral private key, which a device's MAC needs.")),
    }),
    opensMessage: true,
    subject: 'message',
    reads: 'item',
    isSubject: (item, limits) =>
      item.at(item.start) >> 5 !== Kind.Map || typeOfMdoc(item, limits) !== undefined,
    query: ['docType', 'elements', 'algorithms', 'purpose', 'leeway', 'now'],
    example: { message: SIGNED_MDOC, keys: EXAMPLE_PUBLIC_KEY, now: EXAMPLE_TIME },
  },
  reportOutput(VERIFIED_MDOC),
  (request, context) => verify(request.message, optionsOf(request, context)),
);
