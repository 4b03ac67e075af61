import type { ServerResponse } from 'node:http';

// Small responses wait until the event loop has read all the requests that are ready, and then go out in a row.
// A write that has to wake its reader costs the system far more than a conversion, and in a row few have to.

/** Bounds the wait, and lets a client get on with the first responses. */
const MAX_WAITING = 16;

const responses: ServerResponse[] = [];
const bodies: string[] = [];
let isFlushDue = false;

/** `body` is Latin-1, which Node joins with the headers. */
export function endSoon(response: ServerResponse, body: string): void {
  bodies.push(body);
  if (responses.push(response) === MAX_WAITING) {
    flushWrites();
  } else if (!isFlushDue) {
    isFlushDue = true;
    setImmediate(() => {
      isFlushDue = false;
      flushWrites();
    });
  }
}

/** Comes before any work that the waiting responses would notice. */
export function flushWrites(): void {
  for (let i = 0; i < responses.length; i++) responses[i]!.end(bodies[i], 'latin1');
  responses.length = bodies.length = 0;
}
