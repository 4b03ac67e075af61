import type { Source } from '../../core/buffers/source.js';
import type { Mode } from '../../formats/mode.js';
import type { ChosenRule } from '../grammar.js';
import { Derivation } from '../match/derivation.js';
import { SequenceAsArray } from '../match/sequence.js';
import { nested, type Task } from '../match/tasks.js';
import type { Type } from '../model.js';
import type { MatchOptions, NameOptions } from '../options.js';
import { matchingItems, prepare } from '../rule-checker.js';
import { type Naming, namingOf } from './naming.js';
import { embedsCbor } from './ways.js';

/** The schema's names for the items of an input, also those in embedded CBOR, by their offsets in the input. */
export class ItemNames {
  readonly names = new Map<number, string>();
  /** The byte strings that hold CBOR, and whether that is a sequence. */
  readonly embeddings = new Map<number, boolean>();
  readonly #naming: Naming;

  /** `holder` says which of a pair gets the name. A text key that is its own name gets none. */
  constructor(
    readonly rule: ChosenRule,
    readonly options: MatchOptions & NameOptions,
    readonly holder: 'key' | 'value',
  ) {
    this.#naming = namingOf(rule.type, {
      usesAllNames: options.names === 'all',
      isExact: false,
      quotesBigints: false,
    });
  }

  /** It throws the error of the first item that does not match. */
  find(input: Source, isJson: boolean, mode: Mode): this {
    const sequence = this.rule.isGroup && !isJson ? new SequenceAsArray(input, mode) : undefined;
    const visitAll = (source: Source, ofSource: Mode): void => {
      const { type } = this.rule;
      const [matcher, document] = prepare(source, isJson, ofSource, {
        allowsDefaults: this.options.defaults === 'allow',
      });
      for (const item of matchingItems(type, matcher, document, ofSource))
        matcher.tasks.run(this.#visit(new Derivation(matcher, type, item), sequence?.shift ?? 0));
    };
    if (sequence === undefined) visitAll(input, mode);
    else sequence.run(visitAll);
    return this;
  }

  #withNames(type: Type): Type {
    if (type.kind === 'map') return this.#naming.mapFormOf(type).type;
    const form = type.kind === 'array' ? this.#naming.arrayFormOf(type) : undefined;
    return form?.isLoose === false ? form.type : type;
  }

  /** `shift` leads from the offsets of the item's document to those of the input. */
  *#visit(derivation: Derivation, shift: number): Task<void> {
    const naming = this.#naming;
    const { document, offset } = derivation.item;
    const embedded = derivation.embedded().find(embedsCbor);
    if (embedded !== undefined && !document.isIndefiniteAt(offset)) {
      const isSequence = embedded.control === 'cborseq';
      this.embeddings.set(shift + offset, isSequence);
      // A sequence is matched with the head of an array before it.
      const inner = shift + document.contentOf(offset) - (isSequence ? 1 : 0);
      yield* nested(this.#visit(derivation.of(embedded), inner));
    }
    let name: string | undefined;
    for (const child of derivation.children(this.#withNames(derivation.type))) {
      const { role, member, item } = child;
      if (item.document !== document) continue;
      if (role === 'element')
        name = (member!.isIndex === true ? undefined : member!.name) ?? naming.constantNameOf(child.type);
      if (role === 'key') {
        const label = document.labelAt(item.offset);
        name = label === undefined ? member!.name : naming.keyNamesOf(member!).byLabel.get(label);
        if (name === label) name = undefined;
      }
      const label = role === 'key' ? undefined : document.integerAt(item.offset);
      const ofValue = label === undefined ? undefined : naming.choiceOf(child.type).valueNames.get(label);
      const all = [role === 'element' || role === this.holder ? name : undefined, ofValue].filter(
        (each) => each !== undefined,
      );
      if (all.length > 0) this.names.set(shift + item.offset, all.join(': '));
      yield* nested(this.#visit(derivation.of(child), shift));
    }
  }
}
