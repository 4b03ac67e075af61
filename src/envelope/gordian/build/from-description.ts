import { amend, asTagwireError, TagwireError } from '../../../core/errors.js';
import { type Limits, resolveLimits } from '../../../core/limits.js';
import { Cbor } from '../../../element/cbor.js';
import type { CborElement } from '../../../element/kinds.js';
import { decodeGiven } from '../encoding/decode.js';
import { type Envelope, known, mayBeAssertion } from '../model/envelope.js';
import { assertion, leaf, salted, withAssertions, wrap } from './compose.js';

const FORMS = [
  ['predicate', 'object'],
  ['subject', 'assertions'],
  ['subject'],
  ['leaf'],
  ['known'],
  ['wrap'],
  ['envelope'],
];
const MAX_DEPTH = 512;

/** An envelope from a description, which is a plain value or an element. */
export function build(description: unknown, limits?: Partial<Limits>): Envelope {
  return new Builder(resolveLimits(limits)).build(Cbor.from(description), '', 0);
}

/** Runs a step whose errors know nothing of the description. */
function at<Result>(path: string, step: () => Result): Result {
  try {
    return step();
  } catch (caught) {
    const error = asTagwireError(caught);
    throw amend(error, { path: path + (error.path ?? '') });
  }
}

function misdescribed(message: string, path: string): TagwireError {
  return new TagwireError('bad-request', message, {
    path,
    hint: 'To hold an array or an object as a value, write {"leaf": ...}.',
  });
}

class Builder {
  constructor(readonly limits: Limits) {}

  build(description: CborElement, path: string, depth: number): Envelope {
    if (depth > MAX_DEPTH)
      throw new TagwireError('too-deep', `The description nests past ${MAX_DEPTH} levels.`);
    const isScalar =
      description.tags.length > 0 || (description.kind !== 'map' && description.kind !== 'array');
    if (isScalar) return at(path, () => leaf(description));
    const members = new Map(
      description.kind === 'map' ? description.entries.map(([name, value]) => [name.toValue(), value]) : [],
    );
    const salt = members.get('salt');
    members.delete('salt');
    const form = FORMS.find(
      (names) => names.length === members.size && names.every((name) => members.has(name)),
    )?.[0];
    if (form === undefined)
      throw misdescribed(
        'A description is a scalar, {leaf}, {known}, {wrap}, {envelope}, {predicate, object} or {subject, assertions}.',
        path,
      );
    if (salt !== undefined && salt.kind !== 'boolean')
      throw misdescribed('salt is true or false.', `${path}/salt`);
    const envelope = this.#form(form, members, path, depth + 1);
    return salt?.value === true ? salted(envelope) : envelope;
  }

  #form(form: string, description: ReadonlyMap<unknown, CborElement>, path: string, depth: number): Envelope {
    const member = (name: string): Envelope => this.build(description.get(name)!, `${path}/${name}`, depth);
    if (form === 'wrap') return wrap(member('wrap'));
    if (form === 'predicate') return assertion(member('predicate'), member('object'));
    if (form === 'subject')
      return withAssertions(
        member('subject'),
        this.#assertions(description.get('assertions'), `${path}/assertions`, depth),
      );
    const value = description.get(form)!;
    return at(`${path}/${form}`, () => {
      if (form === 'leaf') return leaf(value);
      if (form === 'known' && (value.kind === 'text' || value.kind === 'integer')) return known(value.value);
      if (form === 'envelope')
        return decodeGiven(
          value.kind === 'text' || (value.kind === 'bytes' && value.tags.length === 0)
            ? value.value
            : value.encode(),
          this.limits,
        );
      throw new TagwireError('bad-request', 'A known value is a name or a number.');
    });
  }

  #assertions(list: CborElement = Cbor.array(), path: string, depth: number): Envelope[] {
    if (list.kind !== 'array') throw misdescribed('assertions is a list.', path);
    return list.items.map((item, index) => {
      const envelope = this.build(item, `${path}/${index}`, depth);
      if (mayBeAssertion(envelope)) return envelope;
      throw new TagwireError('invalid-envelope', 'Expected an assertion, such as {predicate, object}.', {
        path: `${path}/${index}`,
      });
    });
  }
}
