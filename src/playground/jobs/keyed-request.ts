import { type Client, type Inspection, urlOf } from '../api.js';
import { type Bytes, decodeText, encodeText, fromHex, toBase64url } from '../encoding.js';
import type { SettingName, Settings } from '../input/settings.js';

type Members = Record<string, unknown>;

const KINDS: Readonly<Record<string, string>> = { CWT: 'cwt', mdoc: 'mdoc', 'Gordian Envelope': 'gordian' };
const TO_DECRYPT = ['keys', 'aad', 'payload'] as const;
/** A check that a kind of message lacks is sent too, so that it is refused and not silently left out. */
const TO_VERIFY = [
  ...TO_DECRYPT,
  'anchors',
  'certificates',
  'now',
  'require',
  'issuer',
  'audience',
  'transcript',
  'readerKey',
] as const;

function routeFor({ recognized = '' }: Inspection, settings: Settings): string {
  const detected = KINDS[recognized] ?? 'cose';
  if (settings.job === 'decrypt') return detected === 'gordian' ? 'gordian/decrypt' : 'cose/decrypt';
  return `${settings.kind || detected}/verify`;
}

/** The request that verifies or decrypts a message. */
export async function keyedRequest(
  message: Bytes,
  report: Inspection,
  settings: Settings,
  client: Client,
): Promise<{ route: string; members: Members }> {
  const route = routeFor(report, settings);
  const members: Members = { [route.startsWith('gordian') ? 'envelope' : 'message']: toBase64url(message) };
  for (const name of settings.job === 'verify' ? TO_VERIFY : TO_DECRYPT)
    if (settings[name] !== '') members[name] = await memberOf(name, settings[name], client);
  return { route, members };
}

async function memberOf(name: SettingName, text: string, client: Client): Promise<unknown> {
  if (name === 'keys' || name === 'readerKey') return keyOf(text, client);
  if (name === 'anchors' || name === 'certificates') return [text];
  if (name === 'now') return secondsOf(text);
  const isHex = ['aad', 'payload', 'transcript'].includes(name) && /^(?:[\da-f]{2}\s*)+$/i.test(text);
  return isHex ? toBase64url(fromHex(text)) : text;
}

/** What is no time stays text, for the service to refuse. */
function secondsOf(text: string): number | string {
  if (/^\d+$/.test(text)) return Number(text);
  const milliseconds = /^\d{4}-\d\d-\d\d/.test(text) ? Date.parse(text) : NaN;
  return Number.isNaN(milliseconds) ? text : milliseconds / 1000;
}

/** The service reads a key's text in every form but diagnostic notation, which is converted first. */
async function keyOf(text: string, client: Client): Promise<string> {
  if (!/^[[\s]*\{\s*[-\d/]/.test(text)) return text;
  const { bytes, problem } = await client.post(
    urlOf('transcode', { from: 'diag', to: 'base64url' }),
    encodeText(text),
  );
  return problem === undefined ? decodeText(bytes).trim() : text;
}

/** For a command that may be pasted anywhere. */
export function withoutKeys(members: Members): Members {
  const hidden = ['keys', 'readerKey'].filter((name) => name in members).map((name) => [name, 'YOUR KEY']);
  return { ...members, ...(Object.fromEntries(hidden) as Members) };
}
