// The controls under which a string encodes another item.
import { Source } from '../../core/buffers/source.js';
import { asTagwireError } from '../../core/errors.js';
import { integerTooLong, tooDeep } from '../../core/limits.js';
import { check } from '../../core/validity/check.js';
import { oneItem } from '../../core/validity/structure.js';
import { Initial, Kind } from '../../core/wire/constants.js';
import { parseDecimalInteger } from '../../core/wire/integer.js';
import { jsonToCbor } from '../../formats/json/to-cbor.js';
import { createMode } from '../../formats/mode.js';
import type { Document, Item } from '../match/document.js';
import { matchError } from '../match/match-error.js';
import { Memo } from '../match/memo.js';
import type { Mismatch, Search } from '../match/search.js';
import type { Task } from '../match/tasks.js';
import type { Embedding } from '../model.js';
import { BASES } from './bases.js';
import { latin1Text } from '#platform/bytes';

/** An error has a stack trace to collect. */
const STEPS_PER_ERROR = 512;

export function* checkEmbedded(
  search: Search,
  { control, controller }: Embedding,
  item: Item,
): Task<Mismatch> {
  const inner = decodedItem(control, item);
  if (inner === undefined) return false;
  const cause = typeof inner === 'string' ? inner : yield* search.match(controller, inner);
  // What was costly to find out within must not be lost with the document.
  if (typeof inner !== 'string' && (inner.document.verdicts ?? inner.document.embedded) !== undefined)
    (item.document.embedded ??= new Memo()).set(control, item.offset, inner.document);
  if (cause === undefined) return undefined;
  if (cause === false || !search.explains) return false;
  const progress = 1 + (typeof cause === 'string' ? 0 : cause.progress);
  return { ...matchError('mismatch', item, controller, progress), embedded: { control, cause } };
}

/** The item that the string encodes. If there is none, the reason, where there is one to give. */
export function decodedItem(
  control: Embedding['control'],
  { document, offset }: Item,
): Item | string | undefined {
  const isCbor = control === 'cbor' || control === 'cborseq';
  if (document.kindAt(offset) !== (isCbor ? Kind.Bytes : Kind.Text)) return undefined;
  const known = document.embedded?.get(control, offset);
  if (known !== undefined) return { document: known, offset: 0 };
  const { budget } = document;
  const payload = document.payloadAt(offset);
  budget.spend(payload.length);
  if (control === 'base10') return decimalItem(latin1Text(payload), document);
  if (isCbor || control === 'json') return parsedItem(control, payload, document);
  const bytes = BASES[control](payload, budget.limits);
  if (bytes === undefined && control === 'b45') budget.spend(STEPS_PER_ERROR);
  return bytes && document.stringItem(Kind.Bytes, bytes);
}

function decimalItem(text: string, document: Document): Item | undefined {
  if (!/^(?:0$|-?[1-9])/.test(text) || /\D/.test(text.slice(1))) return undefined;
  const { limits } = document.budget;
  const value = parseDecimalInteger(text, limits.maxIntegerBytes);
  if (value === undefined) throw integerTooLong(limits);
  return document.integerItem(value);
}

function parsedItem(
  control: 'cbor' | 'cborseq' | 'json',
  payload: Uint8Array,
  document: Document,
): Item | string {
  const { budget } = document;
  const { limits } = budget;
  const source = Source.of(payload);
  let json: Item | undefined;
  try {
    if (control === 'json')
      json = document.writtenItem((output) => {
        jsonToCbor(source, output, createMode({ limits }));
      }, true);
    check(json?.document.source ?? source, { ...oneItem(limits), isSequence: control === 'cborseq' });
  } catch (caught) {
    budget.spend(STEPS_PER_ERROR);
    const error = asTagwireError(caught);
    if (error.code === 'too-deep') throw tooDeep(limits);
    if (error.code === 'too-large') throw error;
    return error.message;
  }
  if (control !== 'cborseq') return json ?? document.innerItem(payload);
  return document.writtenItem((output) => {
    output.byte(Initial.IndefiniteArray);
    output.append(payload);
    output.byte(Initial.Break);
  });
}
