import { Source } from '../../core/buffers/source.js';
import { firstInvalidUtf8, isUtf8 } from '../../core/text/utf8.js';
import { accelerated } from '../accelerate.js';
import type { Format } from '../format.js';
import { Loss } from '../loss.js';
import { CONCATENATED } from '../streaming.js';
import { notUtf8 } from '../text/charset.js';
import { Cursor } from './cursor.js';
import { hasOwnSyntax } from './own-syntax.js';
import { DiagnosticParser } from './parser.js';
import { printDiagnostic } from './print.js';
import { latin1Bytes, utf8Bytes } from '#platform/bytes';

export const diag: Format<'diag'> = {
  name: 'diag',
  mediaTypes: ['application/cbor-diagnostic'],
  extensions: ['.diag', '.edn'],
  isText: true,
  isSequence: false,
  spellsCbor: false,
  checksWhileReading: false,
  checksWhileWriting: false,
  isSlow: true,
  detection: {
    rank: 9,
    isMeant: hasOwnSyntax,
    resembles: (start) => hasOwnSyntax(Source.of(latin1Bytes(start))),
  },
  streamLayout: () => ({ ...CONCATENATED, between: utf8Bytes(',\n') }),
  read: accelerated('diagnosticToCbor', (text, output, mode) => {
    if (!mode.checksSyntaxOnly && !isUtf8(text, text.start, text.end)) {
      throw notUtf8(text, firstInvalidUtf8(text.view, text.start, text.end));
    }
    new DiagnosticParser(new Cursor(text), output, mode).parse();
  }),
  write: accelerated('cborToDiagnostic', (cbor, output, { limits, isPretty }) => {
    printDiagnostic(cbor, output, limits, isPretty);
    return Loss.None;
  }),
};
