import { asTagwireError, TagwireError } from '../../../core/errors.js';
import { checkOptions } from '../../../core/options/check.js';
import { Tag } from '../../../core/tags/registry.js';
import { Cbor } from '../../../element/cbor.js';
import type { CborElement } from '../../../element/kinds.js';
import { invalid, VerificationError } from '../errors.js';
import { locate, type MessageInput } from '../message/locate.js';
import { type Layer, type Message, typeOfTag } from '../message/message.js';
import { parseMessage } from '../message/parse.js';
import type { Verified } from '../message/results.js';
import { TOKEN_OPTIONS } from '../options.js';
import { type OpenOptions, VerifyContext } from '../verify/context.js';
import { openMessage } from '../verify/verify.js';
import { CLAIMS } from './claims.js';
import { checkClaims, type ClaimOptions, headerClaimsOf } from './validate-claims.js';

/** The keys that open a token, and what its claims must say. */
export interface TokenOptions extends Omit<OpenOptions, 'payload' | 'payloadAt'>, ClaimOptions {}

/** The innermost message, which holds the claims. */
export interface VerifiedToken extends Verified {
  /** By name, or by label in decimal. */
  readonly claims: Record<string, unknown>;
  /** The messages around it, outermost first. */
  readonly outer?: Omit<Verified, 'payload'>[] | undefined;
}

const MAX_NESTING = 4;

/**
 * Opens a token and any within it, and checks its times, issuer and audience.
 *
 * @example
 * const { claims } = verifyToken(token, { keys: publicJwk });
 */
export function verifyToken(token: MessageInput, options: TokenOptions): VerifiedToken {
  checkOptions(TOKEN_OPTIONS, options);
  const context = new VerifyContext(options, true);
  const messages = [parseMessage(locate(token, options).message, options)];
  const layers = [openMessage(messages[0]!, context)];
  let content = contentOf(layers[0]!, options);
  while (typeOfTag(content.tags.at(-1)) !== undefined || Number(content.tags[0]) === Tag.Cwt) {
    if (layers.length === MAX_NESTING)
      throw new TagwireError('too-deep', `The token nests past ${MAX_NESTING} messages.`);
    messages.push(parseMessage(layers.at(-1)!.payload, { limits: options.limits }));
    layers.push(openMessage(messages.at(-1)!, context));
    content = contentOf(layers.at(-1)!, options);
  }
  context.requiredKeys?.check();
  if (!layers.some(({ authenticated }) => authenticated))
    throw new VerificationError(
      "Anyone with the recipient's public key could have made the token. It must be signed too.",
    );
  if (content.kind !== 'map') throw invalid('The payload is not a map of claims.', '/2');
  const inHeaders = messages.flatMap((message, index) =>
    [message, ...verifiedSigners(message, layers[index]!)].flatMap((layer) =>
      headerClaimsOf(layer, index === messages.length - 1),
    ),
  );
  checkClaims(content, inHeaders, options);
  const claims = CLAIMS.show(content);
  const outer = layers.slice(0, -1).map(({ payload, ...layer }) => layer);
  const notChecked = [...new Set(layers.flatMap((layer) => layer.notChecked ?? []))];
  return {
    ...layers.at(-1)!,
    authenticated: true,
    claims,
    ...(notChecked.length > 0 && { notChecked }),
    ...(outer.length > 0 && { outer }),
  };
}

function contentOf({ payload }: Verified, { limits }: TokenOptions): CborElement {
  try {
    return Cbor.decode(payload, 0, payload.length, limits);
  } catch (caught) {
    throw invalid(`The payload is not CBOR: ${asTagwireError(caught).code}.`, '/2');
  }
}

/** Anyone can add a signature that does not verify, so what it claims counts for nothing. */
function verifiedSigners({ children }: Message, { signatures = [] }: Verified): Layer[] {
  return children.filter((_, index) => signatures[index]?.verified);
}
