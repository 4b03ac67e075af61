import { checkOptions } from '../../../core/options/check.js';
import { kidText } from '../../../keys/formats/jwk.js';
import type { Key } from '../../../keys/key.js';
import { HEADERS, RECIPIENT_HEADERS } from '../headers/parameters.js';
import { PARSE_OPTIONS } from '../options.js';
import { locate, type MessageInput } from './locate.js';
import type { Layer, Message } from './message.js';
import { parseMessage, type ParseOptions } from './parse.js';
import type { KeySummary, Opened, ShownHeaders, ShownRecipient, SignatureVerdict } from './results.js';

/** Shows a message without checking it. */
export function inspect(message: MessageInput, options: ParseOptions = {}): Opened {
  checkOptions(PARSE_OPTIONS, options);
  return showMessage(parseMessage(locate(message, options).message, options));
}

function showMessage(message: Message): Opened {
  const { kind, children, content } = message;
  const unchecked = (layer: Layer): SignatureVerdict => ({
    path: layer.path,
    verified: false,
    ...showHeaders(layer),
  });
  const countersignatures = layersOf(message).flatMap((layer) =>
    layer.countersignatures.map((each) => unchecked(each.layer)),
  );
  return {
    verified: false,
    ...showOutline(message),
    ...(content !== undefined && !kind.startsWith('encrypt') && { payload: content }),
    ...(kind === 'sign' && { signatures: children.map(unchecked) }),
    ...(countersignatures.length > 0 && { countersignatures }),
  };
}

export function showOutline(
  message: Message,
): Pick<Opened, 'type' | 'tags' | 'protected' | 'unprotected' | 'recipients'> {
  const { kind, tags } = message;
  const outline = { type: kind, tags: [...tags], ...showHeaders(message) };
  if (kind !== 'mac' && kind !== 'encrypt') return outline;
  const recipients = layersOf(message).filter((layer) => layer.kind === 'recipient');
  return {
    ...outline,
    recipients: recipients.map((layer): ShownRecipient => ({ path: layer.path, ...showHeaders(layer) })),
  };
}

export function showHeaders(layer: Layer): ShownHeaders {
  const registry = layer.kind === 'recipient' ? RECIPIENT_HEADERS : HEADERS;
  return { protected: registry.show(layer.protected), unprotected: registry.show(layer.unprotected) };
}

/** A layer and all within it. */
export function layersOf(layer: Layer): Layer[] {
  if (layer.children.length + layer.countersignatures.length === 0) return [layer];
  return [
    layer,
    ...[...layer.children, ...layer.countersignatures.map((each) => each.layer)].flatMap(layersOf),
  ];
}

export function summaryOf({ type, curve, kid }: Key): KeySummary {
  return { kty: type, ...(curve && { crv: curve }), ...(kid && { kid: kidText(kid) }) };
}
