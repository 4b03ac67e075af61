import { type Envelope, innermostSubject, known } from '../model/envelope.js';
import { Lines } from './lines.js';
import { summaryOf } from './summary.js';

/** Its values give the order in which pieces sort. */
const enum Role {
  Open = 0,
  Close = 1,
  Text = 2,
  Break = 3,
  Group = 4,
}

/** The reference implementation sorts assertions by this structure, and not by their finished text. */
interface Piece {
  readonly role: Role;
  readonly text: string;
  readonly pieces: readonly Piece[];
}

const IS_A = known('isA').digest;
const COUNTED = ['compressed', 'elided', 'encrypted'];

const piece = (role: Role, text = ''): Piece => ({ role, text, pieces: [] });
const group = (pieces: readonly Piece[]): Piece => ({ role: Role.Group, text: '', pieces });
const braced = (inner: Piece): Piece[] => [piece(Role.Open, '{'), inner, piece(Role.Close, '}')];
const [BREAK, COLON] = [piece(Role.Break), piece(Role.Text, ': ')];

/** Envelope notation: what the envelope says, without digests. */
export function notation(envelope: Envelope): string {
  const printer = new Printer();
  printer.print(pieceOf(envelope));
  return printer.finish();
}

function pieceOf(envelope: Envelope): Piece {
  if (envelope.kind === 'wrapped') return group(braced(pieceOf(envelope.content)));
  if (envelope.kind === 'assertion')
    return group([pieceOf(envelope.predicate), COLON, pieceOf(envelope.object)]);
  if (envelope.kind !== 'node') return piece(Role.Text, summaryOf(envelope));
  const { subject, assertions } = envelope;
  const [types, others]: [Piece[], Piece[]] = [[], []];
  for (const each of assertions)
    if (!COUNTED.includes(each.kind)) (statesType(each) ? types : others).push(pieceOf(each));
  const counts = COUNTED.flatMap((kind) => {
    const { length } = assertions.filter((each) => each.kind === kind);
    return length === 0 ? [] : [piece(Role.Text, kind.toUpperCase() + (length > 1 ? ` (${length})` : ''))];
  });
  const listed = [...types.sort(compare), ...others.sort(compare), ...counts]
    .flatMap((each) => [BREAK, each])
    .slice(1);
  const head = innermostSubject(subject).kind === 'assertion' ? braced(pieceOf(subject)) : [pieceOf(subject)];
  return group([...head, piece(Role.Open, '['), ...listed, piece(Role.Close, ']')]);
}

function statesType(envelope: Envelope): boolean {
  const predicate = envelope.kind === 'assertion' ? innermostSubject(envelope.predicate) : undefined;
  return predicate?.kind === 'known' && predicate.digest === IS_A;
}

function compare(a: Piece, b: Piece): number {
  if (a.role !== b.role) return a.role - b.role;
  if (a.text !== b.text) return compareCodePoints(a.text, b.text);
  for (let i = 0; i < a.pieces.length && i < b.pieces.length; i++) {
    const order = compare(a.pieces[i]!, b.pieces[i]!);
    if (order !== 0) return order;
  }
  return a.pieces.length - b.pieces.length;
}

function compareCodePoints(a: string, b: string): number {
  let i = 0;
  while (a.charCodeAt(i) === b.charCodeAt(i)) i++;
  return (a.codePointAt(i) ?? -1) - (b.codePointAt(i) ?? -1);
}

class Printer {
  readonly #lines = new Lines();
  #level = 0;
  #line = '';
  /** Set while the line holds a closing bracket, which only an opening one may join. */
  #hasClosed = false;

  print({ role, text, pieces }: Piece): void {
    if (role === Role.Group) {
      for (const each of pieces) this.print(each);
      return;
    }
    if (role === Role.Open) this.#line += this.#line === '' || this.#line.endsWith(' ') ? text : ` ${text}`;
    if (role !== Role.Text || this.#hasClosed) this.#endLine();
    if (role === Role.Open) this.#level++;
    if (role === Role.Close) this.#level--;
    if (role === Role.Close || role === Role.Text) this.#line += text;
    this.#hasClosed = role === Role.Close;
  }

  finish(): string {
    this.#endLine();
    return this.#lines.toString();
  }

  #endLine(): void {
    if (this.#line !== '') this.#lines.add(this.#level, this.#line);
    this.#line = '';
  }
}
