import { TagwireError } from '../core/errors.js';
import { unknownChoice } from '../core/options/choices.js';
import { excerpt } from '../core/text/escape.js';
import { CddlSchemaError, distinct } from './errors.js';
import { link, type Linked } from './link/linker.js';
import { RuleTable, UndefinedNameError } from './link/rules.js';
import type { Type } from './model.js';
import type { FindModule } from './modules/directives.js';
import { loadSchema } from './modules/loader.js';
import { checkerOf, type RuleChecker } from './rule-checker.js';
import type { SchemaFile } from './syntax/file.js';
import { badSchema } from './syntax/tree.js';

const MAX_KEPT_LINKS = 16;

/** The rule that items are matched against. */
export interface ChosenRule {
  /** For a group, the array that has it. */
  readonly type: Type;
  /** A group describes a whole sequence. */
  readonly isGroup: boolean;
  readonly checker: RuleChecker;
  /** The errors of the schema that this rule never reaches. */
  readonly warnings: readonly TagwireError[];
}

/** A CDDL schema, parsed and linked. An error in a rule is thrown only once a rule that reaches it is chosen. */
export class Grammar {
  readonly #rules: RuleTable;
  readonly #whole: Linked;
  readonly #directiveWarnings: readonly TagwireError[];
  readonly #links = new Map<string, Linked & Pick<ChosenRule, 'warnings'>>();

  constructor(files: readonly SchemaFile[], findModule: FindModule = () => undefined) {
    const { definitions, warnings } = loadSchema(files, findModule);
    if (definitions.length === 0) throw new CddlSchemaError(warnings);
    this.#directiveWarnings = warnings;
    this.#rules = new RuleTable(definitions);
    this.#whole = link(this.#rules, [...this.#rules.own.keys()]);
  }

  /** The rules that are types, and not generic. */
  get typeNames(): string[] {
    return [...this.#whole.types.keys()];
  }

  get #firstName(): string {
    return this.#rules.own.keys().next().value!;
  }

  /** Throws if the first rule reaches an error. Unlike `rule`, it lets that be generic. */
  checkFirstRule(): void {
    this.#link(this.#firstName);
  }

  /** The first rule, unless another is named. */
  rule(wanted?: string): ChosenRule {
    const { own } = this.#rules;
    const name = wanted ?? this.#firstName;
    const rule = own.get(name);
    if (rule === undefined) throw unknownChoice('a rule of the schema', name, [...own.keys()]);
    const { types, sequences, warnings } = this.#link(name);
    const isGroup = sequences.has(name);
    const type = (isGroup ? sequences : types).get(name);
    if (type !== undefined) return { type, isGroup, checker: checkerOf(type, isGroup), warnings };
    const message = `${excerpt(name)} is generic, so no item can match it. Name another rule.`;
    throw wanted === undefined ? badSchema(message, rule.place) : new TagwireError('bad-request', message);
  }

  #link(name: string): Linked & Pick<ChosenRule, 'warnings'> {
    let linked = this.#links.get(name);
    if (linked === undefined) {
      // Only linking a rule by itself tells which errors it reaches: one in a generic rule may depend on the arguments.
      const own = this.#whole.errors.length === 0 ? this.#whole : link(this.#rules, [name]);
      const all = [...this.#directiveWarnings, ...this.#rules.errors, ...this.#whole.errors];
      linked = { ...own, warnings: distinct(all, own.errors) };
      if (this.#links.size === MAX_KEPT_LINKS) this.#links.clear();
      this.#links.set(name, linked);
    }
    if (linked.errors.length === 0) return linked;
    // A directive that failed is the likely cause of a name that is missing.
    const causes = linked.errors.some((error) => error instanceof UndefinedNameError)
      ? this.#directiveWarnings
      : [];
    const byLine = linked.errors.toSorted((a, b) => (a.line ?? 0) - (b.line ?? 0));
    throw new CddlSchemaError([...causes, ...byLine, ...linked.warnings]);
  }
}
