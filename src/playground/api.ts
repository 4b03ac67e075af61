import { type Bytes, decodeText } from './encoding.js';

export interface Problem {
  readonly code: string;
  readonly detail: string;
  readonly hint?: string;
  readonly path?: string;
  readonly offset?: number;
  readonly line?: number;
  readonly column?: number;
  readonly errors?: readonly Problem[];
}

/** What a schema says of the item at an offset. */
export interface Member {
  readonly offset: number;
  readonly member?: string;
  readonly embeds?: string;
}

export interface InspectedItem extends Member {
  readonly end?: number;
  readonly depth: number;
  readonly type: string;
  readonly path?: string | undefined;
  readonly tag?: number | string;
  readonly name?: string;
  readonly encloses?: string;
  readonly readable?: string;
  readonly text?: string;
}

export interface Inspection {
  readonly alternatives?: readonly string[];
  readonly size: number;
  readonly holdsSecretKey?: boolean;
  readonly wellFormed: boolean;
  readonly recognized?: string;
  readonly notCbor?: boolean;
  readonly gordian?: { readonly digest: string; readonly notation: string };
  readonly cose?: Partial<Record<'protected' | 'unprotected' | 'claims', Record<string, string>>> & {
    readonly type?: string;
  };
  readonly profiles: readonly string[];
  readonly items: readonly InspectedItem[];
  readonly embeddedMembers?: readonly Member[];
  readonly abridged: boolean;
  readonly error?: Problem;
}

export interface Reply {
  readonly bytes: Bytes;
  readonly headers: Headers;
  readonly problem: Problem | undefined;
}

/** The options of a query. An empty one is not set. */
export type Options = Readonly<Record<string, string>>;

export interface Inspected {
  /** The format that was read. */
  readonly from: string;
  readonly warnings: readonly string[];
  readonly report: Inspection | undefined;
  readonly problem: Problem | undefined;
}

/** Relative, so that the page works under any prefix. Empty options are left out. */
export function urlOf(route: string, options: Options): URL {
  const url = new URL(route, document.baseURI);
  url.search = new URLSearchParams(Object.entries(options).filter(([, value]) => value !== '')).toString();
  return url;
}

/** The input beside a schema, or by itself under the name of its file. */
export function formOf(data: Bytes, { schema, fileName }: { schema?: string; fileName?: string }): FormData {
  const form = new FormData();
  form.set('data', new Blob([data]), fileName ?? 'data');
  if (schema !== undefined) form.set('schema', new Blob([schema]));
  return form;
}

export const warningsOf = (headers: Headers): string[] => headers.get('tagwire-warning')?.split(',') ?? [];

/** The calls for one state of the input. The next state aborts them. */
export class Client {
  constructor(
    readonly token: string,
    readonly signal: AbortSignal,
  ) {}

  async post(url: URL, body: Bytes | FormData): Promise<Reply> {
    const headers: HeadersInit = this.token === '' ? {} : { authorization: `Bearer ${this.token}` };
    // The browser sends a Blob without holding up the page.
    const sent = body instanceof FormData ? body : new Blob([body]);
    const response = await fetch(url, { method: 'POST', body: sent, headers, signal: this.signal });
    const bytes = new Uint8Array(await response.arrayBuffer());
    this.signal.throwIfAborted();
    if (response.ok) return { bytes, headers: response.headers, problem: undefined };
    // A proxy's error is no problem document.
    const isOurs = response.headers.get('content-type') === 'application/problem+json';
    const problem = isOurs
      ? (JSON.parse(decodeText(bytes)) as Problem)
      : { code: String(response.status), detail: response.statusText };
    return { bytes, headers: response.headers, problem };
  }

  async inspect(body: Bytes | FormData, reading: Options): Promise<Inspected> {
    const { bytes, headers, problem } = await this.post(urlOf('inspect', reading), body);
    return {
      from: headers.get('tagwire-from') ?? reading.from ?? '',
      warnings: warningsOf(headers),
      report: problem ? undefined : (JSON.parse(decodeText(bytes)) as Inspection),
      problem,
    };
  }
}
