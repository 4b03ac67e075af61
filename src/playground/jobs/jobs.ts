import { type Client, formOf, type Options, urlOf } from '../api.js';
import { type Bytes, encodeText, toBase64url } from '../encoding.js';
import { textInput } from '../input/input-view.js';
import type { Reading } from '../input/reading.js';
import { choosesPart, isCddl, isPlainJson, pick, type Settings } from '../input/settings.js';
import { bodyArguments } from './curl.js';
import { keyedRequest, withoutKeys } from './keyed-request.js';

/** The request that gives the output. */
export interface JobRequest {
  readonly url: URL;
  readonly body: Bytes | FormData;
  /** The format of the response, or `text` if it is none of the service's. */
  readonly format: string;
  /** The arguments with which curl sends the same body. */
  readonly curlBody: () => string;
}

const INDENTED_FORMATS = ['json', 'diag', 'typed-json', 'dag-json'];
const KEY_OUTPUTS: Readonly<Record<string, string>> = {
  jwk: 'json',
  jwks: 'json',
  'cose-key': 'diag',
  'cose-key-set': 'diag',
  der: 'hex',
};

export const convertsWithSchema = ({ job, schema, names }: Settings): boolean =>
  job === 'convert' && schema !== '' && names !== '';

/** Undefined if the job needs CBOR that the input does not give. */
export async function requestFor(reading: Reading, client: Client): Promise<JobRequest | undefined> {
  const { settings, report, cbor } = reading;
  const { job, writeProfile: profile, tags, embed } = settings;
  if (job === 'key') return keyConversion(reading);
  if (report.notCbor === true) return undefined;
  if (job === 'convert') return conversion('transcode', { profile }, reading);
  if (job === 'unwrap') return conversion('envelope/unwrap', { tags, embed }, reading);
  if (job === 'wrap') {
    const check = settings.check === '' ? 'false' : '';
    return tags === '' && embed === ''
      ? undefined
      : conversion('envelope/wrap', { tags, embed, check, profile }, reading);
  }
  if (cbor === undefined || !report.wellFormed) return undefined;
  const { route, members } =
    job === 'gordian'
      ? { route: 'gordian/inspect', members: { envelope: toBase64url(cbor) } }
      : await keyedRequest(cbor, report, settings, client);
  const givesEnvelope = route === 'gordian/decrypt';
  return {
    url: urlOf(route, {
      input: 'request',
      from: 'json',
      to: givesEnvelope ? 'ur' : 'json',
      pretty: givesEnvelope ? '' : 'true',
    }),
    body: encodeText(JSON.stringify(members)),
    format: givesEnvelope ? 'ur' : 'json',
    curlBody: () => bodyArguments(textInput(JSON.stringify(withoutKeys(members)))),
  };
}

function conversion(route: string, own: Options, { input, settings, options }: Reading): JobRequest {
  const { to, expand } = settings;
  const schema = convertsWithSchema(settings) ? settings.schema : undefined;
  return {
    url: urlOf(route, {
      ...own,
      ...options,
      expand,
      to,
      ...(isPlainJson(to) && pick(settings, ['interpret', 'bytes', 'bigints', 'loss'])),
      ...(schema !== undefined && namingOptions(settings, options.from)),
      pretty: INDENTED_FORMATS.includes(to) ? settings.pretty : '',
    }),
    body: schema === undefined ? input.bytes : formOf(input.bytes, { schema }),
    format: to,
    curlBody: () => bodyArguments(input, schema),
  };
}

function namingOptions(settings: Settings, from: string): Options {
  const { schema, rule, defaults, allNames, exact, to } = settings;
  if (!isCddl(schema)) return { rule, defaults };
  return { rule, defaults, names: allNames, exact: isPlainJson(from) || isPlainJson(to) ? exact : '' };
}

/** PEM, DER and JSON go as they are. Any other notation goes as the CBOR that it spells. */
function keyConversion({ input, settings, options, report, cbor }: Reading): JobRequest {
  const { format, publicOnly } = settings;
  const isSpelled =
    cbor !== undefined && report.wellFormed && (options.from !== 'json' || choosesPart(settings));
  const to = KEY_OUTPUTS[format];
  return {
    url: urlOf('keys/convert', {
      input: 'raw',
      from: 'cbor',
      format,
      publicOnly,
      to: to ?? '',
      pretty: 'true',
    }),
    body: isSpelled ? cbor : input.bytes,
    format: to ?? 'text',
    curlBody: () => '--data-binary @your-key-file',
  };
}
