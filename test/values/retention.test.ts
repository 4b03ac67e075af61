import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { PROJECT } from '../support/installed.js';

const COUNT = 2000;

/** Prints the bytes of heap that each kept id costs. */
const program = (readId) => `
  import { Cbor, decode, encode } from 'tagwire';
  import * as serial from 'tagwire/serial';
  const Message = serial.Type.Object({ id: serial.Type.String(), body: serial.Type.Array(serial.Type.String()) });
  const body = Array.from({ length: 60 }, () => 'b'.repeat(100));
  const keep = () => Array.from({ length: ${COUNT} }, (_, index) => {
    const bytes = encode({ id: String(index).padStart(36, 'a'), body });
    return ${readId};
  });
  const used = () => (gc(), process.memoryUsage().heapUsed);
  keep();
  const before = used();
  const ids = keep();
  console.log((used() - before) / ids.length);`;

test.each([
  'decode(bytes).id',
  'Cbor.decode(bytes).asMap().get("id").asText().value',
  'serial.decode(Message, bytes).id',
])('%s does not keep its message of 6 KB alive', (readId) => {
  const flags = ['--expose-gc', '--input-type=module'];
  const options = { cwd: PROJECT, input: program(readId), encoding: 'utf8' } as const;
  expect(Number(execFileSync(process.execPath, flags, options))).toBeLessThan(300);
});
