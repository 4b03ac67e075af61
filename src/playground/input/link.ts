import type { Client, Options } from '../api.js';
import { decodeText, fromBase64, toBase64url } from '../encoding.js';
import { type Input, textInput } from './input-view.js';
import { inspectInput } from './reading.js';
import { choosesPart, DEFAULTS, pick, READING, type Settings, SHAREABLE } from './settings.js';

const MAX_LINK_LENGTH = 2 ** 16;
const TOO_LONG = 'No link was made: the input is too large for one. Send it as a file.';
/** How a secret shows in text that cannot be parsed: as PEM, as a UR, as a JWK or as a COSE_Key. */
const SECRET_SIGNS = [
  [/PRIVATE KEY/],
  [/ur:(?:crypto-(?:prvkey|key|seed)|signing-private-key|seed)/i],
  [/kty/, /\b(?:d|k|p|priv)\\*["']?\s*:/],
  [/\b1\s*:\s*[12]\b/, /-4\s*:\s*(?:h|b64)'/],
  [/\b1\s*:\s*4\b/, /-1\s*:\s*(?:h|b64)'/],
];

export interface Shared {
  readonly input: Input;
  readonly settings: Partial<Settings>;
}

/** A link with everything in its fragment, which browsers do not send. Or else why there is none. */
export async function linkTo(input: Input, settings: Settings, client: Client): Promise<URL | string> {
  const { bytes, fileName } = input;
  if (bytes.length > MAX_LINK_LENGTH) return TOO_LONG;
  const changed = SHAREABLE.filter((name) => settings[name] !== DEFAULTS[name]);
  const carried = pick(settings, changed);
  const content: Options =
    fileName === undefined ? { input: decodeText(bytes) } : { file: fileName, data: toBase64url(bytes) };
  const link = new URL(location.pathname, location.origin);
  link.hash = new URLSearchParams({ ...content, ...carried }).toString();
  if (link.href.length > MAX_LINK_LENGTH) return TOO_LONG;
  const holdsSecret = await holdsSecretKey(input, settings, Object.values(carried), client);
  if (holdsSecret === undefined) return 'No link was made: the service could not check the input for keys.';
  return holdsSecret ? 'No link was made: it would carry a private or secret key.' : link;
}

/** Undefined if the service cannot tell. */
async function holdsSecretKey(
  input: Input,
  settings: Settings,
  texts: readonly string[],
  client: Client,
): Promise<boolean | undefined> {
  const all = [decodeText(input.bytes), ...texts];
  if (all.some((text) => SECRET_SIGNS.some((signs) => signs.every((sign) => sign.test(text))))) return true;
  // The link carries the whole input, whichever part is shown and whichever format is chosen.
  const readings: Options[] = [{}, pick(settings, ['from', 'charset'])];
  if (choosesPart(settings)) readings.push(pick(settings, READING));
  const inspections = await Promise.all(
    readings.map((options) => inspectInput(input, { ...options, secrets: 'true' }, client)),
  );
  const findings = inspections.map(({ report }) => report?.holdsSecretKey);
  return findings.includes(true) || findings[1];
}

export function sharedBy(fragment: string): Shared | undefined {
  const carried = new URLSearchParams(fragment.slice(1));
  const [text, fileName, data] = [carried.get('input'), carried.get('file'), carried.get('data')];
  const settings = Object.fromEntries(
    SHAREABLE.flatMap((name) => (carried.has(name) ? [[name, carried.get(name)!]] : [])),
  );
  if (text !== null) return { input: textInput(text), settings };
  return fileName === null || data === null
    ? undefined
    : { input: { bytes: fromBase64(data), fileName }, settings };
}
