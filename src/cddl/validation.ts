import type { Source } from '../core/buffers/source.js';
import { TagwireError } from '../core/errors.js';
import type { Mode } from '../formats/mode.js';
import type { Verdict } from '../formats/validate.js';
import type { ChosenRule } from './grammar.js';
import type { MatchOptions } from './options.js';
import { namesReferences } from './reference-tags.js';
import type { Feature } from './rule-checker.js';

export const MAX_FEATURES = 1000;

/** Matches one input against a rule, and keeps the features that it uses. */
export class Validation {
  features: Feature[] = [];

  constructor(
    readonly rule: ChosenRule,
    readonly defaults: MatchOptions['defaults'],
  ) {}

  /** References are expanded first. If that fails and the rule names their tags, it gets them as they were sent. */
  judge(verdictOn: (keepsReferences: boolean) => Verdict, mayKeepReferences: boolean): Verdict {
    const verdict = verdictOn(false);
    if (verdict.valid || !mayKeepReferences || !namesReferences(this.rule.type)) return verdict;
    this.features = [];
    return verdictOn(true);
  }

  findErrors(cbor: Source, isJson: boolean, mode: Mode, maxErrors: number): TagwireError[] {
    return this.rule.checker.findErrors(cbor, isJson, mode, maxErrors, {
      allowsDefaults: this.defaults === 'allow',
      onFeature: (feature) => this.features.push(feature),
    });
  }

  /** Gives each feature the path that an error in its place would get. */
  readonly relocate = (locate: (error: TagwireError) => TagwireError): void => {
    this.features = this.features.map((feature) => ({
      ...feature,
      path: locate(new TagwireError('schema-mismatch', feature.name, { path: feature.path })).path,
    }));
  };
}
