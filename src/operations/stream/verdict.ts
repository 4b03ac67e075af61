import { MAX_FEATURES } from '../../cddl/validation.js';
import { asTagwireError, isUnreadable } from '../../core/errors.js';
import type { Mode } from '../../formats/mode.js';
import { MAX_ERRORS } from '../../formats/validate.js';
import { type Warning, warningError } from '../../formats/warnings.js';
import {
  type Problem,
  ProblemError,
  problemOf,
  type VerdictNotes,
  type SerializedError,
  serializeError,
  withWarnings,
} from '../problem.js';

/** Joins the verdicts on the batches of a stream into the one that the whole input would get. */
export class StreamedVerdict {
  #errors: SerializedError[] = [];
  #notes: VerdictNotes = {};

  /** The stream adds to `warnings` as it goes. */
  constructor(
    readonly warnings: readonly Warning[],
    readonly mode: Mode,
  ) {}

  /** Throws once no more input can change the verdict. */
  add(problem: Problem | undefined, notes: VerdictNotes | undefined): void {
    const earlier = this.#notes.features ?? [];
    const features = notes?.features && [...earlier, ...notes.features].slice(0, MAX_FEATURES);
    this.#notes = { ...this.#notes, ...notes, ...(features && { features }) };
    if (problem === undefined) return;
    if (problem.valid === undefined || problem.errors === undefined) throw new ProblemError(problem);
    if (problem.wellFormed !== true) throw this.#stoppedBy(problem.errors);
    if (this.#errors.push(...problem.errors) >= MAX_ERRORS) throw this.#invalid(true);
  }

  /** What the report on valid input adds, once it has all been read. */
  async after(reading: Promise<void>): Promise<VerdictNotes | undefined> {
    try {
      await reading;
    } catch (caught) {
      const error = asTagwireError(caught);
      const problem = problemOf(error);
      throw problem.valid === undefined && isUnreadable(error) ? this.#stoppedBy([problem]) : error;
    }
    const error = this.#errors.length === 0 ? warningError(this.warnings, this.mode) : undefined;
    if (error !== undefined) this.#errors.push(serializeError(error));
    if (this.#errors.length > 0) throw this.#invalid(true);
    return withWarnings(this.#notes, this.warnings);
  }

  /** An error that stops the reading comes first. */
  #stoppedBy([fatal, ...others]: readonly SerializedError[]): ProblemError {
    this.#errors = [fatal!, ...this.#errors, ...others];
    return this.#invalid(false);
  }

  #invalid(wellFormed: boolean): ProblemError {
    const errors = this.#errors.slice(0, MAX_ERRORS);
    return new ProblemError({
      ...errors[0]!,
      valid: false,
      wellFormed,
      errors,
      ...withWarnings(this.#notes, this.warnings),
    });
  }
}
