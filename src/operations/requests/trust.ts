import { TagwireError } from '../../core/errors.js';

/** These can only find the message, or make its verdict stricter. Any other member counts as one that can loosen it. */
const HARMLESS_MEMBERS: readonly string[] = [
  'message',
  'envelope',
  'at',
  'type',
  'payload',
  'payloadText',
  'payloadAt',
  'certificates',
  'issuer',
  'audience',
  'docType',
  'elements',
  'algorithms',
  'require',
  'countersigned',
  'enforceUse',
];

/** For a request object that may be a stranger's message, which a caller has passed on to be judged by the service. */
export function refuseOwnTrust(request: object): void {
  const name = Object.keys(request).find((each) => !HARMLESS_MEMBERS.includes(each));
  if (name === undefined) return;
  throw new TagwireError(
    'bad-request',
    `The body is a request object with ${name}, but has no type that says so. A message must not choose how it is checked.`,
    {
      path: `/${name}`,
      hint: "If you wrote this request, send it as application/json or add input=request. Always send someone else's message with input=raw.",
    },
  );
}

/** For a service whose operator alone decides who is trusted. */
export function refuseRequestTrust(request: object): void {
  const name = ['keys', 'key', 'anchors'].find((each) => each in request);
  if (name === undefined) return;
  throw new TagwireError('bad-request', `This service does not take ${name} from a request.`, {
    path: `/${name}`,
    hint: 'It runs with --no-request-trust, so only its own keys and anchors count.',
  });
}
