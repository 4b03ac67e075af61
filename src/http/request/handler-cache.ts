import type { IncomingMessage } from 'node:http';
import type { Limits } from '../../core/limits.js';
import type { Keyring } from '../../keys/keyring.js';
import type { Operation } from '../../operations/operation.js';
import { parseOptions } from '../../operations/options/parse.js';
import { type Order, Plan } from '../../operations/handler.js';
import type { SchemaCatalog } from '../../operations/schemas/catalog.js';
import { partsOf } from './form.js';
import { acceptedFormats, declaredFormat, MULTIPART, parseDeclaredType, RAW_TYPES } from './negotiation.js';

const MAX_URLS = 256;
const MAX_VARIANTS = 8;

export interface RequestPlan {
  readonly contentType: string | undefined;
  readonly accept: string | undefined;
  readonly order: Order;
  /** Undefined for a multipart body: its parts complete the order, which cannot be checked without them. */
  readonly plan: Plan | undefined;
  /** The names that the parts of a multipart body may have. */
  readonly parts: readonly string[];
}

/** Remembers what a URL and its two headers ask for, so that a repeated request resolves no options. */
export class PlanCache {
  readonly #byUrl = new Map<string, RequestPlan[]>();

  constructor(
    readonly operation: Operation,
    readonly limits: Limits,
    readonly schemas: SchemaCatalog,
    readonly keyring: Keyring,
  ) {}

  planFor({ url = '', headers }: IncomingMessage): RequestPlan {
    const { 'content-type': contentType, accept } = headers;
    const variants = this.#byUrl.get(url) ?? [];
    for (const variant of variants) {
      if (variant.contentType === contentType && variant.accept === accept) return variant;
    }
    const resolved = this.#resolve(url, contentType, accept);
    // A multipart type has a new boundary each time.
    if (resolved.plan === undefined) return resolved;
    if (this.#byUrl.size === MAX_URLS) this.#byUrl.clear();
    this.#byUrl.set(url, [resolved, ...variants.slice(0, MAX_VARIANTS - 1)]);
    return resolved;
  }

  #resolve(url: string, contentType: string | undefined, accept: string | undefined): RequestPlan {
    const { operation, limits } = this;
    const query = new URLSearchParams(url.includes('?') ? url.slice(url.indexOf('?')) : '');
    const options: Order['options'] = parseOptions(operation.options, query);
    const { mediaType, charset } = parseDeclaredType(contentType);
    const isMultipart = mediaType === MULTIPART;
    const order: Order = {
      operation: operation.name,
      options: operation.request && RAW_TYPES.includes(mediaType) ? { input: 'raw', ...options } : options,
      keyring: operation.request && this.keyring,
      limits,
      from: isMultipart ? undefined : (options.from ?? declaredFormat(mediaType)),
      charset,
      schema: options.schema === undefined ? undefined : this.schemas.get(options.schema),
      accepted: options.to === undefined ? acceptedFormats(accept, operation.targets) : undefined,
    };
    const plan = isMultipart ? undefined : new Plan(order);
    return { contentType, accept, order, plan, parts: partsOf(operation) };
  }
}
