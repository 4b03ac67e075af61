import type { IncomingMessage } from 'node:http';
import { LRUCache } from 'lru-cache';
import type { Limits } from '../../core/limits.js';
import type { Keyring } from '../../keys/keyring/keyring.js';
import type { Handler } from '../../operations/handler.js';
import type { Operation, OperationRequest } from '../../operations/operation.js';
import { parseOptions } from '../../operations/options/parse.js';
import { SENML } from '../../operations/schemas/built-in.js';
import type { SchemaCatalog } from '../../operations/schemas/catalog.js';
import { handlerFor } from '../../operations/table.js';
import { transcode } from '../../operations/transcode.js';
import type { AppSettings } from '../settings.js';
import {
  acceptedFormats,
  declaredFormat,
  isRequestType,
  isSenmlType,
  MULTIPART,
  parseDeclaredType,
  RAW_TYPES,
  wantedSenmlType,
} from './negotiation.js';

const MAX_URLS = 256;
const MAX_VARIANTS = 8;

interface Variant {
  readonly contentType: string | undefined;
  readonly accept: string | undefined;
  readonly handler: Handler;
}

/** Remembers the handler for a URL and its two headers, so that a repeated request parses no options. */
export class HandlerCache {
  readonly #byUrl = new LRUCache<string, readonly Variant[]>({ max: MAX_URLS });
  /** Those that the remembered handlers were made with. */
  #schemas: SchemaCatalog | undefined;

  constructor(
    readonly operation: Operation,
    readonly service: {
      readonly limits: Limits;
      readonly schemas: SchemaCatalog;
      readonly settings: AppSettings;
    },
    readonly keyring: Keyring,
  ) {}

  /** Undefined for a multipart body: its parts complete the request, which cannot be checked without them. */
  get(message: IncomingMessage): Handler | undefined {
    const { url = '', headers } = message;
    const { 'content-type': contentType, accept } = headers;
    if (this.#schemas !== this.service.schemas) {
      this.#byUrl.clear();
      this.#schemas = this.service.schemas;
    }
    const variants = this.#byUrl.get(url) ?? [];
    for (const variant of variants) {
      if (variant.contentType === contentType && variant.accept === accept) return variant.handler;
    }
    if (parseDeclaredType(contentType).mediaType === MULTIPART) return undefined;
    const handler = handlerFor(this.parse(message));
    this.#byUrl.set(url, [{ contentType, accept, handler }, ...variants.slice(0, MAX_VARIANTS - 1)]);
    return handler;
  }

  /** What the URL and the headers ask for. */
  parse({ url = '', headers }: IncomingMessage): OperationRequest {
    const { name, options: schema, requestObject, targets } = this.operation;
    const query = new URLSearchParams(url.includes('?') ? url.slice(url.indexOf('?')) : '');
    const options: OperationRequest['options'] = parseOptions(schema, query);
    const { mediaType, charset } = parseDeclaredType(headers['content-type']);
    const senmlType = this.operation === transcode ? wantedSenmlType(headers.accept) : undefined;
    const schemaName = options.schema ?? (senmlType && isSenmlType(mediaType) ? SENML : undefined);
    return {
      operation: name,
      options: requestObject && RAW_TYPES.includes(mediaType) ? { input: 'raw', ...options } : options,
      keyring: requestObject && this.keyring,
      refusesTrust: !this.service.settings.requestTrust,
      limits: this.service.limits,
      from: mediaType === MULTIPART ? undefined : (options.from ?? declaredFormat(mediaType)),
      isTyped: isRequestType(mediaType),
      charset,
      schema: schemaName === undefined ? undefined : this.service.schemas.get(schemaName),
      outputType: schemaName === SENML ? senmlType : undefined,
      accepted: options.to === undefined ? acceptedFormats(headers.accept, targets) : undefined,
    };
  }
}
