import type { Source } from '../../core/buffers/source.js';
import { pathsIn } from '../../core/notation/path.js';
import type { CheckMode } from '../../core/validity/structure.js';
import type { Type } from '../model.js';
import { MAX_FEATURES } from '../validation.js';
import { Derivation } from './derivation.js';
import type { Item } from './document.js';
import type { Matcher } from './matcher.js';
import { nested, type Task } from './tasks.js';

/** A `.feature` that a match used. Within embedded data, it has the path of the string. */
export interface Feature {
  readonly name: string;
  readonly detail?: string;
  readonly path: string | undefined;
}

interface Use {
  readonly name: string;
  readonly detail: string | undefined;
  readonly offset: number;
}

/** Finds the features in the derivations of items that match. */
export class Features {
  readonly #uses: Use[] = [];

  constructor(readonly matcher: Matcher) {}

  collect(type: Type, item: Item): void {
    if (this.#uses.length < MAX_FEATURES)
      this.matcher.tasks.run(this.#visit(new Derivation(this.matcher, type, item), item.offset));
  }

  /** In the order of the input. A key and its value have one path, and so list a feature once. */
  located(input: Source, { limits, isSequence }: CheckMode): Iterable<Feature> {
    if (this.#uses.length === 0) return [];
    const paths = pathsIn(input, limits, isSequence);
    const features = new Map<string, Feature>();
    for (const { name, detail, offset } of this.#uses
      .slice(0, MAX_FEATURES)
      .sort((a, b) => a.offset - b.offset)) {
      const path = paths.pathAt(offset);
      features.set(
        JSON.stringify([name, detail, path]),
        detail === undefined ? { name, path } : { name, detail, path },
      );
    }
    return features.values();
  }

  *#visit(derivation: Derivation, offset: number): Task<void> {
    for (const type of derivation.types) {
      if (type.kind === 'control' && type.constraint.control === 'feature')
        this.#uses.push({ name: type.constraint.name, detail: type.constraint.detail, offset });
    }
    for (const parts of [derivation.conjuncts(), derivation.embedded(), derivation.children()]) {
      for (const part of parts) {
        if (this.#uses.length >= MAX_FEATURES) return;
        if (!this.#mayUseFeature(part.type, part.item)) continue;
        const isInInput = part.item.document.level === 0;
        yield* nested(this.#visit(derivation.of(part), isInInput ? part.item.offset : offset));
      }
    }
  }

  #mayUseFeature(type: Type, item: Item): boolean {
    const { featureCount } = this.matcher;
    return this.matcher.accepts(type, item) && this.matcher.featureCount > featureCount;
  }
}
