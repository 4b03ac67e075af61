import { createInputBuffer } from '../../core/buffers/output.js';
import { TagwireError } from '../../core/errors.js';
import type { Operation, OperationRequest } from '../../operations/operation.js';
import { isCddl } from '../../operations/schemas/compile.js';
import { handlerFor } from '../../operations/table.js';
import { partsOf, readForm } from '../request/form.js';
import type { RequestContext } from './context.js';

/** Serves a request whose parts hold the input, and perhaps a schema. */
export async function serveMultipart(
  context: RequestContext,
  operation: Operation,
  request: OperationRequest,
): Promise<void> {
  const { settings, schemas } = context.service;
  if (request.options.stream === true)
    throw new TagwireError('bad-request', 'A stream cannot be sent as multipart.');
  const contentType = context.message.headers['content-type'] ?? '';
  const data = createInputBuffer();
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
    const schema = form.schema ?? request.schema;
    const takesModules = schema !== undefined && isCddl(schema);
    if (form.modules.size > 0 && !takesModules)
      throw new TagwireError('bad-request', 'A part "module" needs a CDDL schema.');
    const handler = handlerFor({
      ...request,
      options: form.isRaw && operation.requestObject ? { input: 'raw', ...request.options } : request.options,
      ...(request.options.from === undefined && form.declaredFormat()),
      isTyped: form.isTyped,
      schema: takesModules ? schemas.withModules(schema, form.modules) : schema,
    });
    context.respond(await context.execute(handler, data));
  } finally {
    data.release();
  }
}
