// Loads and calls the kernel. Nothing else knows of WebAssembly.
import { checkOffset, Output } from '../core/buffers/output.js';
import type { Source } from '../core/buffers/source.js';
import { BufferTooSmallError, TagwireError } from '../core/errors.js';
import type { Limits } from '../core/limits.js';
import { hasLongRunOfMarks, isInert } from '../core/profiles/rules.js';
import { checkTime } from '../core/work-limits.js';
import { Layout, Result, Stop } from './abi.js';
import { fillTagRoles } from './tag-roles.js';
import { kernelBase64 } from '#kernel-binary';
import { base64Bytes, equalBytes, utf8Text } from '#platform/bytes';
import { environmentVariable } from '#platform/environment';

export type Pass =
  | 'checkCbor'
  | 'jsonToCbor'
  | 'cborToJson'
  | 'typedJsonToCbor'
  | 'cborToTypedJson'
  | 'diagnosticToCbor'
  | 'cborToDiagnostic'
  | 'cborToProfile'
  | 'matchShapes'
  | 'hexToBytes'
  | 'base64ToBytes'
  | 'bytesToDigits';

/** The plain path's code for the single items that a pass hands over. */
export interface Helper {
  /** The bits of `Seen`, for the items so far. */
  readonly seen?: number;
  /** For matching, the bytes of a `ShapeTable`. They are asked for only if the kernel runs. */
  shapes?(): Uint8Array;
  /** What a `task` is depends on the pass. Returns the item's end, or a negative number if it is refused. */
  handle(offset: number, task: number, depth: number, output: Output): number;
}

type Exports = Record<
  Pass,
  (length: number, options: number, maxDepth: number, maxIntegerBytes: number) => number
> & {
  readonly memory: WebAssembly.Memory;
  initialize(seedHigh: number, seedLow: number): void;
  extendOutput(length: number, seen: number): number;
  inputAddress(): number;
  resultsAddress(): number;
  tagRolesAddress(): number;
  shapesAddress(): number;
};

const PAGE_BYTES = 2 ** 16;
const MIN_WORK_BYTES = 2 ** 20;
/** Enough for an input of a megabyte, which is not worth starting an instance for. */
const MIN_KEPT_BYTES = 2 ** 23;
/** Addresses stay positive as 32-bit integers. */
const MAX_MEMORY_BYTES = 2 ** 31 - PAGE_BYTES;
/** Up to this length, a loop is quicker than making a view to copy from. */
const SHORT_COPY = 64;

/** They are made once, because a stack trace is costly and of no use here. */
const DECLINED = new Error('The kernel leaves this input to the plain path.');
const OUT_OF_ROOM = new Error('The kernel needs more memory.');

/** Memory cannot shrink, so an instance that has grown past this is dropped. */
let maxKeptBytes = 64 * 2 ** 20;
/** Until then it serves further calls, for which fresh memory would take longer than a quick pass does. */
const OVERSIZED_MILLISECONDS = 1000;
let module: WebAssembly.Module | undefined;

/** One instance, with what its last call gave. That must be read before the next call. */
export class Kernel {
  /** The length of the output. */
  length = 0;
  readonly #exports: Exports;
  readonly #inputAddress: number;
  #bytes: Uint8Array<ArrayBuffer>;
  #results: Int32Array;
  /** The shapes that are in the memory. */
  #shapes: Uint8Array | undefined;
  /** Set during a call that has a helper. `shift` turns an address into an offset of the input. */
  #helping: { readonly helper: Helper; readonly output: Output; readonly shift: number } | undefined;

  constructor() {
    module ??= new WebAssembly.Module(base64Bytes(kernelBase64()));
    const text = (start: number, end: number): string => utf8Text(this.#bytes, start, end);
    const host = {
      stop(reason: Stop): never {
        throw reason === Stop.OutOfRoom ? OUT_OF_ROOM : DECLINED;
      },
      checkTime,
      isInert,
      handOver: (item: number, task: number, depth: number): number => this.#handOver(item, task, depth),
      parseDouble: (start: number, end: number): number => Number(text(start, end)),
      isNormalized(start: number, end: number): boolean {
        const value = text(start, end);
        return !hasLongRunOfMarks(value) && value.normalize('NFC') === value;
      },
    };
    const exports = new WebAssembly.Instance(module, { host }).exports as Exports;
    this.#exports = exports;
    this.#inputAddress = exports.inputAddress();
    [this.#bytes, this.#results] = this.#views();
    const [high = 0, low = 0] = crypto.getRandomValues(new Uint32Array(2));
    exports.initialize(high, low);
    fillTagRoles(this.#bytes.subarray(exports.tagRolesAddress()));
  }

  /** The bits of `Seen`. */
  get seen(): number {
    return this.#results[Result.Seen]!;
  }

  get depth(): number {
    return this.#results[Result.Depth]!;
  }

  get records(): number {
    return this.#results[Result.Records]!;
  }

  /** All the memory that calls use, whatever earlier ones left in it. */
  get workspace(): Uint8Array {
    return this.#bytes.subarray(this.#inputAddress);
  }

  get isOversized(): boolean {
    return this.#bytes.length > maxKeptBytes;
  }

  /** Whether a helper is at work, which must then do without the kernel. */
  get isBusy(): boolean {
    return this.#helping !== undefined;
  }

  /** Returns false if the plain path has to take over. It also does so to word a helper's error. */
  run(pass: Pass, input: Source, options: number, limits: Limits, helper?: Helper): boolean {
    if (helper === undefined) return this.#run(pass, input, options, limits);
    const output = new Output(limits);
    this.#helping = { helper, output, shift: input.start - this.#inputAddress };
    try {
      this.#useShapes(helper.shapes?.());
      return this.#run(pass, input, options, limits);
    } catch (caught) {
      if (caught instanceof TagwireError) return false;
      throw caught;
    } finally {
      this.#helping = undefined;
      output.release();
    }
  }

  #useShapes(shapes: Uint8Array | undefined): void {
    if (shapes === undefined || shapes === this.#shapes) return;
    this.#bytes.set(shapes, this.#exports.shapesAddress());
    this.#shapes = shapes;
  }

  #handOver(item: number, task: number, depth: number): number {
    const { helper, output, shift } = this.#helping!;
    output.position = 0;
    const end = helper.handle(item + shift, task, depth, output);
    if (end < 0) return 0;
    if (output.position > 0)
      output.copyInto(this.#bytes, this.#exports.extendOutput(output.position, helper.seen ?? 0));
    return end - shift;
  }

  #run(pass: Pass, input: Source, options: number, limits: Limits): boolean {
    const { bytes, start, end, length } = input;
    const firstSize = this.#inputAddress + length + Layout.WorkFactor * length + MIN_WORK_BYTES;
    for (let size = firstSize; this.#growTo(size); size = 2 * this.#bytes.length) {
      this.#bytes.set(length === bytes.length ? bytes : bytes.subarray(start, end), this.#inputAddress);
      try {
        this.length = this.#exports[pass](length, options, limits.maxDepth, limits.maxIntegerBytes);
        return this.length <= limits.maxOutputBytes;
      } catch (caught) {
        if (caught !== OUT_OF_ROOM && caught !== DECLINED) throw caught;
        // Half of the memory is for the output, so more would only serve an output that is past its limit.
        if (caught === DECLINED || this.#bytes.length - firstSize > 4 * limits.maxOutputBytes) return false;
        checkTime();
      }
    }
    return false;
  }

  appendTo(output: Output): void {
    output.reserve(this.length);
    output.position += this.copyInto(output.bytes, output.position);
  }

  /** Puts the output at `offset`, and returns its length. */
  copyInto(target: Uint8Array, offset: number): number {
    const { length } = this;
    const bytes = this.#bytes;
    const start = this.#results[Result.OutputStart]!;
    checkOffset(target, offset);
    if (length > target.length - offset) throw new BufferTooSmallError(length, target.length - offset);
    if (length > SHORT_COPY) target.set(bytes.subarray(start, start + length), offset);
    else for (let index = 0; index < length; index++) target[offset + index] = bytes[start + index]!;
    return length;
  }

  /** The output in a buffer of its own. */
  copy(): Uint8Array<ArrayBuffer> {
    const start = this.#results[Result.OutputStart]!;
    return this.#bytes.slice(start, start + this.length);
  }

  outputEquals(other: Source): boolean {
    const start = this.#results[Result.OutputStart]!;
    return equalBytes(other.buffer(), this.#bytes.subarray(start, start + this.length));
  }

  /** The output of a check: offsets from the start of its input. */
  offsets(): Uint32Array {
    return new Uint32Array(this.copy().buffer);
  }

  #growTo(size: number): boolean {
    if (size <= this.#bytes.length) return true;
    if (size > MAX_MEMORY_BYTES) return false;
    try {
      this.#exports.memory.grow(Math.ceil((size - this.#bytes.length) / PAGE_BYTES));
    } catch {
      // The system has no more to give.
      return false;
    }
    [this.#bytes, this.#results] = this.#views();
    return true;
  }

  #views(): [Uint8Array<ArrayBuffer>, Int32Array] {
    const { buffer } = this.#exports.memory;
    return [new Uint8Array(buffer), new Int32Array(buffer, this.#exports.resultsAddress(), Result.Count)];
  }
}

export function limitKernelMemory(keptBytes: number): void {
  maxKeptBytes = Math.min(maxKeptBytes, Math.max(keptBytes, MIN_KEPT_BYTES));
}

/** How the calls on this thread have ended. */
export const kernelCalls = { completed: 0, declined: 0 };

let isEnabled = environmentVariable('TAGWIRE_KERNEL') !== 'off';
let current: Kernel | undefined;
let dropTimer: ReturnType<typeof setTimeout> | undefined;
let deferredBytes = 0;

/** Leaves the next so many bytes to the plain path. A short process is done with them before a kernel has started. */
export function deferKernel(bytes: number): void {
  deferredBytes = bytes;
}

/** With false, all work is done by the plain path. Returns the former setting. */
export function enableKernel(enabled: boolean): boolean {
  const former = isEnabled;
  isEnabled = enabled;
  return former;
}

/** The kernel of this thread, which starts on first use. Undefined where it is off or cannot start. */
export function currentKernel(): Kernel | undefined {
  if (!isEnabled) return undefined;
  if (current !== undefined) return current;
  try {
    current = new Kernel();
  } catch {
    // The engine lacks WebAssembly or SIMD, or may not reserve the address space.
    isEnabled = false;
  }
  return current;
}

/** Runs a pass, and gives the kernel that holds its output; or undefined, for the plain path to take over. */
export function runKernel(
  pass: Pass,
  input: Source,
  options: number,
  limits: Limits,
  helper?: Helper,
): Kernel | undefined {
  if (deferredBytes > 0 && (deferredBytes -= input.length) > 0) return undefined;
  const kernel = currentKernel();
  if (kernel === undefined || kernel.isBusy) return undefined;
  try {
    const isDone = kernel.run(pass, input, options, limits, helper);
    if (isDone) kernelCalls.completed++;
    else kernelCalls.declined++;
    return isDone ? kernel : undefined;
  } finally {
    if (kernel.isOversized && dropTimer === undefined) {
      dropTimer = setTimeout(dropOversizedKernel, OVERSIZED_MILLISECONDS);
      // A browser's timer is a number.
      (dropTimer as { unref?: () => void }).unref?.();
    }
  }
}

export function dropOversizedKernel(): void {
  clearTimeout(dropTimer);
  dropTimer = undefined;
  if (current?.isOversized === true) current = undefined;
}
