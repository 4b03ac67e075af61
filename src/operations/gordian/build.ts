import { Type } from 'typebox';
import { withOutput } from '../../core/buffers/output.js';
import { build } from '../../envelope/gordian/build/from-description.js';
import { encode } from '../../envelope/gordian/encoding/encode.js';
import { readCbor } from '../../formats/read.js';
import { withExpanded } from '../../formats/references.js';
import { OUTPUT_FORMAT_NAMES } from '../../formats/table.js';
import { readElement } from '../../serial/cbor/decoder.js';
import { defineOperation } from '../operation.js';
import { READ_OPTIONS, WRITE_OPTIONS } from '../options/common.js';
import { writeItem } from '../requests/output.js';

export const gordianBuild = defineOperation({
  name: 'gordian build',
  summary: 'Build an envelope from a description',
  description:
    'A description is a scalar, {leaf}, {known}, {wrap}, {envelope}, {predicate, object} or {subject, assertions}. Each object may add salt: true.',
  options: Type.Object({
    from: READ_OPTIONS.from,
    charset: READ_OPTIONS.charset,
    to: WRITE_OPTIONS.to,
    pretty: WRITE_OPTIONS.pretty,
  }),
  targets: OUTPUT_FORMAT_NAMES,
  cost: 'cryptographic',
  example: {
    input: { subject: 'Alice', assertions: [{ predicate: 'knows', object: 'Bob' }] },
    options: { to: 'ur' },
  },
  defaultTarget: () => 'cbor',
  prepare: () => (input, output, conversion, result) => {
    const { from, mode, charset } = conversion;
    const description = withOutput(mode.limits, (scratch) =>
      withExpanded(readCbor(input, from, mode, charset, scratch), conversion, (cbor) =>
        readElement(cbor, mode.limits),
      ),
    );
    result.losses = writeItem(encode(build(description, mode.limits)), output, conversion);
  },
});
