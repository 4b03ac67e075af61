import type { Bytes, Client, Inspected, Reading } from './api.js';

/** The service tells the format, by a file's name or else by the content. */
export function inspectInput(
  body: Bytes,
  reading: Reading,
  fileName: string | undefined,
  client: Client,
): Promise<Inspected> {
  if (fileName === undefined) return client.inspect(body, reading);
  const form = new FormData();
  form.set('data', new Blob([body]), fileName);
  return client.inspect(form, reading);
}
