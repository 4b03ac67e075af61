import { type TObject, type TSchema, Type } from 'typebox';
import { withOutput } from '../../core/buffers/output.js';
import type { Source } from '../../core/buffers/source.js';
import { amend, asTagwireError, TagwireError, withoutOffset } from '../../core/errors.js';
import type { Limits } from '../../core/limits.js';
import { unknownChoice } from '../../core/options/choices.js';
import { Kind } from '../../core/wire/constants.js';
import { checkItemCount } from '../../core/wire/item-count.js';
import type { Conversion } from '../../formats/convert.js';
import { readCbor } from '../../formats/read.js';
import { withExpanded, withOutermostExpanded } from '../../formats/references.js';
import { CborDecoder, readElement } from '../../serial/cbor/decoder.js';
import { cbor } from '../../serial/cbor/formats.js';
import { json, plainDecoder } from '../../serial/cbor/json.js';
import { dialectOf } from '../../serial/options.js';
import { prepare } from '../../serial/prepare.js';
import { ValueReader } from '../../serial/walk/read.js';
import { writeCbor } from '../../serial/walk/write.js';
import { rawInputHint } from '../hints.js';
import type { OperationRequest, RequestShape } from '../operation.js';
import type { OptionSchema, OptionValues } from '../options/parse.js';
import { hexHint, looksLikeHex, redacted, withoutQuotation } from './errors.js';
import { isMapWith } from './has-member.js';
import { encodeTextMembers, namesOfMember, TEXT_MEMBERS } from './text-members.js';

type Members = Record<string, unknown>;

export interface SubjectTest {
  /** Whether an input that could be a request is the subject by itself. By default, a message is if it is no map. */
  readonly isSubject?: ((item: Source, limits: Limits) => boolean) | undefined;
}

const [PLAIN, EXACT] = [dialectOf(json), dialectOf(cbor)];
const UNKNOWN_MEMBER = /^\/([^/]*)$/;

/** `x-default` tells a flag its default, which the operation applies. A `default` would count as given. */
const memberOf = (
  schema: TObject,
  name: string,
): Omit<OptionSchema, 'type'> & { type?: string; 'x-default'?: boolean } => schema.properties[name] as never;

/** The members of a request as options. A list is written with commas, an object as JSON, and bytes in base64url. */
export function optionsFor(schema: TObject, names: readonly string[]): Record<string, TSchema> {
  const entries = names.map((name) => {
    const { type, description, enum: choices, 'x-default': initial } = memberOf(schema, name);
    const kind = type === 'boolean' ? type : type === 'integer' || type === 'number' ? 'integer' : 'string';
    return [
      name,
      Type.Optional(
        Type.Unsafe({ type: kind, description, default: initial, ...(choices && { enum: choices }) }),
      ),
    ] as const;
  });
  return Object.fromEntries(entries);
}

function memberFromOption(schema: TObject, name: string, option: OptionValues[string]): unknown {
  const { type } = memberOf(schema, name);
  const value = type === 'array' ? String(option).split(',').filter(Boolean) : option;
  try {
    return prepare(schema.properties[name]!, json).decode(
      type === 'object' ? String(option) : JSON.stringify(value),
    );
  } catch (caught) {
    throw new TagwireError(
      'bad-request',
      `The option ${name} cannot be read. ${asTagwireError(caught).message}`,
    );
  }
}

/** Checks the options once, and then reads any number of requests. */
export class RequestReader {
  readonly #input: OptionValues[string] | undefined;
  readonly #isSubject: (item: Source, limits: Limits) => boolean;
  /** The members that come as options or from files. */
  readonly #given: readonly (readonly [string, unknown])[];

  constructor(
    readonly shape: RequestShape & SubjectTest,
    query: readonly string[],
    options: Partial<OptionValues>,
    files: OperationRequest['members'] = {},
  ) {
    const { schema, subject, reads, isSubject } = shape;
    this.#input = options.input;
    // What `at` points into may be a map too.
    this.#isSubject =
      options.at === undefined
        ? (isSubject ?? ((item) => reads === 'item' && item.at(item.start) >> 5 !== Kind.Map))
        : (item, limits) => !isMapWith(item, subject, limits);
    const fromOptions = query.flatMap((name) =>
      options[name] === undefined || options[name] === memberOf(schema, name)['x-default']
        ? []
        : [[name, memberFromOption(schema, name, options[name])] as const],
    );
    this.#given = [...fromOptions, ...Object.entries(files)];
  }

  /** `check` sees a request object as it was sent. */
  read(
    input: Source,
    conversion: Conversion,
    check?: (request: Members) => void,
  ): { request: Members; isRaw: boolean } {
    try {
      const [request, isRaw] = this.#readInput(input, conversion);
      if (!isRaw) check?.(request);
      for (const [name, value] of this.#given) {
        if (name in request)
          throw new TagwireError('bad-request', `${name} is given twice: in the request, and as an option.`);
        request[name] = value;
      }
      encodeTextMembers(request);
      const absent = (this.shape.schema.required as string[] | undefined)?.find((name) => !(name in request));
      if (absent !== undefined)
        throw new TagwireError('bad-request', `The request needs ${namesOfMember(absent).join(' or ')}.`, {
          path: `/${absent}`,
        });
      return { request, isRaw };
    } catch (caught) {
      throw redacted(caught);
    }
  }

  #readInput(input: Source, conversion: Conversion): [Members, boolean] {
    const { from, mode, charset } = conversion;
    const { subject, reads } = this.shape;
    const isRaw = this.#input === 'raw';
    if (isRaw && reads === 'bytes' && !from.isText) return [{ [subject]: input.buffer() }, true];
    return withOutput(mode.limits, (scratch) => {
      const item = withoutQuotation(() => readCbor(input, from, mode, charset, scratch));
      const isAlone =
        isRaw ||
        (this.#input === undefined &&
          withOutermostExpanded(item, conversion, (data) => this.#isSubject(data, mode.limits)));
      if (!isAlone) {
        checkItemCount(item, mode.limits);
        return [withExpanded(item, conversion, (data) => this.#readMembers(data, item, conversion)), false];
      }
      const value =
        reads === 'element'
          ? withExpanded(item, conversion, (data) => readElement(data, mode.limits))
          : Buffer.from(item.buffer());
      return [{ [subject]: value }, true];
    });
  }

  #readMembers(item: Source, asSent: Source, { from, mode }: Conversion): Members {
    const { schema, subject, reads } = this.shape;
    if (item !== asSent) checkItemCount(item, mode.limits);
    const isPlain = from.isPlain === true;
    const decoder = (isPlain ? plainDecoder(mode.limits) : new CborDecoder(mode.limits)).start(item);
    try {
      const { descriptor } = isPlain ? prepare(partial(schema), json) : prepare(partial(schema));
      return new ValueReader(decoder, { ...(isPlain ? PLAIN : EXACT), limits: mode.limits }, writeCbor).read(
        descriptor,
      ) as Members;
    } catch (caught) {
      const error = asBadRequest(
        from.spellsCbor ? asTagwireError(caught) : withoutOffset(asTagwireError(caught)),
        this.shape,
      );
      const isHex =
        reads === 'item' &&
        error.path === `/${subject}` &&
        looksLikeHex(readElement(item, mode.limits).asMap().get(subject)?.toValue());
      throw isHex ? amend(error, { hint: hexHint(subject) }) : error;
    }
  }
}

const PARTIALS = new WeakMap<TObject, TSchema>();

/** A required member may come as an option. `Type.Partial` would make every subcommand load TypeBox's engine. */
function partial(schema: TObject): TSchema {
  if (!PARTIALS.has(schema)) {
    const members = Object.entries(schema.properties).map(
      ([name, type]) => [name, Type.Optional(type)] as const,
    );
    PARTIALS.set(schema, Type.Object(Object.fromEntries(members)));
  }
  return PARTIALS.get(schema)!;
}

function asBadRequest(error: TagwireError, { schema, subject }: RequestShape): TagwireError {
  const { code, message, path = '', offset } = error;
  if (code !== 'schema-mismatch' && code !== 'tag-mismatch') return error;
  const name = UNKNOWN_MEMBER.exec(path)?.[1];
  const names = Object.keys(schema.properties);
  const cause =
    name === undefined || names.includes(name)
      ? undefined
      : unknownChoice('a member of the request', name, names);
  const textName = name !== undefined && names.includes(name) ? TEXT_MEMBERS.get(name) : undefined;
  const hint =
    path === '' || cause
      ? rawInputHint(subject)
      : textName && `In JSON, bytes are base64url. To send text, use ${textName}.`;
  return new TagwireError('bad-request', cause?.message ?? message, { path, offset, hint });
}
