import { Output } from '../../core/buffers/output.js';
import { TagwireError } from '../../core/errors.js';
import { Handler } from '../../operations/handler.js';
import type { Operation, OperationRequest } from '../../operations/operation.js';
import { INPUT_LIMITS } from '../../operations/options/settings.js';
import { partsOf, readForm } from '../request/form.js';
import type { RequestContext } from './context.js';

/** Serves a request whose parts hold the input, and perhaps a schema. */
export async function serveMultipart(
  context: RequestContext,
  operation: Operation,
  request: OperationRequest,
): Promise<void> {
  const { settings } = context.service;
  if (request.options.stream === true)
    throw new TagwireError('bad-request', 'A stream cannot be sent as multipart.');
  const contentType = context.message.headers['content-type'] ?? '';
  const data = new Output(INPUT_LIMITS);
  try {
    const form = await readForm(
      context.chunks(settings.maxBodyBytes),
      contentType,
      partsOf(operation),
      data,
      settings,
    );
    if (form.schema && request.schema)
      throw new TagwireError('bad-request', 'The schema is given twice: by name, and as a part.');
    const handler = new Handler({
      ...request,
      options: form.isRaw && operation.requestObject ? { input: 'raw', ...request.options } : request.options,
      from: request.options.from ?? form.declaredFormat(),
      schema: form.schema ?? request.schema,
    });
    context.respond(await context.execute(handler, data));
  } finally {
    data.release();
  }
}
