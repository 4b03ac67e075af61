import { type Output, withOutput } from '../../core/buffers/output.js';
import type { Source } from '../../core/buffers/source.js';
import { checkRecordCount, type Limits } from '../../core/limits.js';
import { PROFILES } from '../../core/profiles/table.js';
import { stopAtReference } from '../../core/references/tags.js';
import { scannerAt } from '../../core/wire/scanner.js';
import { Option, ProfileOption } from '../../kernel/abi.js';
import { type Helper, runKernel } from '../../kernel/kernel.js';
import { profileOptions } from '../../kernel/profile-options.js';
import { checkCbor } from '../cbor/check.js';
import { writeDocument } from '../json/format.js';
import { Loss } from '../loss.js';
import { createMode, type Mode } from '../mode.js';
import { printDagJson, printLink } from './print.js';
import { withUniqueKeys } from './read.js';

const SORTING = profileOptions(PROFILES['dag-cbor']) | ProfileOption.DagJsonKeys;
const PRINTING = Option.DagJson | Option.HandOverTags;

/** Checks CBOR and writes it as DAG-JSON. Going by way of DAG-CBOR refuses most of what IPLD cannot hold. */
export function writeDagJson(cbor: Source, output: Output, mode: Mode): number {
  const strict = mode.keepsDuplicates ? createMode({ ...mode, keepsDuplicates: false }) : mode;
  withUniqueKeys(() => checkCbor(cbor, strict, mode.expand === 'never' ? undefined : stopAtReference));
  return writeInKernel(cbor, output, strict) ? Loss.None : writeDocument(printDagJson, cbor, output, strict);
}

/** With its keys in their order, DAG-JSON is JSON but for byte strings and links. */
function writeInKernel(cbor: Source, output: Output, { kernelOptions, limits }: Mode): boolean {
  const sorted = runKernel('cborToProfile', cbor, SORTING, limits);
  if (sorted === undefined) return false;
  checkRecordCount(sorted.records, limits);
  return withOutput(limits, (scratch) => {
    sorted.appendTo(scratch);
    const source = scratch.source();
    const options = PRINTING | (kernelOptions & (Option.Sequence | Option.Pretty));
    const printed = runKernel('cborToJson', source, options, limits, linkHelper(source, limits));
    printed?.appendTo(output);
    return printed !== undefined;
  });
}

function linkHelper(dagCbor: Source, limits: Limits): Helper {
  return {
    handle(offset, _spelling, _depth, output): number {
      const tag = scannerAt(dagCbor, offset, limits);
      printLink(tag, output);
      return tag.position;
    },
  };
}
