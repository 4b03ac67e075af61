import { type Static, type TObject, type TProperties, Type } from 'typebox';
import { resultTooLarge } from '../../core/limits.js';
import { decodeGiven } from '../../envelope/gordian/encoding/decode.js';
import { encode } from '../../envelope/gordian/encoding/encode.js';
import type { Envelope } from '../../envelope/gordian/model/envelope.js';
import { Bytes } from '../../serial/types/built-in.js';
import type { Operation } from '../operation.js';
import { type Context, defineRequest, type RequestOperation } from '../requests/define.js';
import { ITEM_OUTPUT, reportOutput } from '../requests/output.js';

export const ENVELOPE = Type.Union([Type.String(), Bytes()], {
  description: 'Its UR, or its CBOR, which JSON has in base64url.',
});

export const digests = (description: string): Type.TArray<Type.TString> =>
  Type.Array(Type.String(), { description: `${description}, by their digests in hex.` });

export const SOME_PARTS = { targets: Type.Optional(digests('The parts, if not the whole')) };

export const ALICE = 'ur:envelope/lftpsoihfpjziniaihoytpsoihjejtjlktjktpsoiafwjlidutgmnnns';

interface About<Members extends TProperties> extends Pick<
  RequestOperation<TObject>,
  'summary' | 'description' | 'cost' | 'opensMessage'
> {
  readonly members: Members;
  readonly query: readonly (keyof Members & string)[];
  readonly example: object;
}

type EnvelopeHandler<Members extends TProperties, Result> = (
  envelope: Envelope,
  request: Static<TObject<Members>>,
  context: Context,
) => Result;

function onEnvelope<Members extends TProperties>(
  verb: string,
  { members, example, ...about }: About<Members>,
): RequestOperation<TObject> {
  const request = Type.Object({ envelope: ENVELOPE, ...(members as TProperties) });
  return {
    ...about,
    name: `gordian ${verb}`,
    request,
    subject: 'envelope',
    reads: 'item',
    example: { envelope: ALICE, ...example },
  };
}

function withEnvelope<Members extends TProperties, Result>(
  handle: EnvelopeHandler<Members, Result>,
): (request: object, context: Context) => Result {
  return (request, context) =>
    handle(
      decodeGiven((request as { envelope: string }).envelope, context.limits),
      request as Static<TObject<Members>>,
      context,
    );
}

export function defineTransform<Members extends TProperties>(
  verb: string,
  about: About<Members>,
  change: EnvelopeHandler<Members, Envelope>,
): Operation {
  return defineRequest(onEnvelope(verb, about), ITEM_OUTPUT, (request, context) => {
    const changed = withEnvelope(change)(request, context);
    const { maxOutputBytes } = context.limits;
    if (changed.size > maxOutputBytes) throw resultTooLarge(maxOutputBytes);
    return encode(changed);
  });
}

export function defineReport<Members extends TProperties, Report extends TObject>(
  verb: string,
  about: About<Members>,
  report: Report,
  examine: EnvelopeHandler<Members, Static<Report>>,
): Operation {
  return defineRequest(onEnvelope(verb, about), reportOutput(report), withEnvelope(examine));
}
