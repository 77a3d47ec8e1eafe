import type { ExecutionResult } from 'graphql';
import type { WebSocket } from 'ws';

/** With more than this unsent, a subscriber waits for its socket, and catches up from the log afterwards. */
const MAX_UNSENT_BYTES = 16 * 1024;

const payloads = new WeakMap<ExecutionResult, string>();

function payloadOf(result: ExecutionResult): string {
  let payload = payloads.get(result);
  if (payload === undefined) payloads.set(result, (payload = JSON.stringify(result)));
  return payload;
}

/**
 * graphql-ws would serialise a shared result anew for each subscriber. This sends the `next` messages itself,
 * and gives graphql-ws a stream that only ends.
 */
export function relay(
  results: AsyncIterableIterator<ExecutionResult>,
  socket: WebSocket,
  id: string,
): AsyncIterableIterator<never> {
  const opening = `{"id":${JSON.stringify(id)},"type":"next","payload":`;
  const end = async (): Promise<IteratorReturnResult<undefined>> => {
    await results.return?.();
    return { done: true, value: undefined };
  };
  const ending: AsyncIterableIterator<never> = {
    [Symbol.asyncIterator]: () => ending,
    async next() {
      for await (const result of results) {
        if (socket.readyState !== socket.OPEN) break;
        const message = `${opening}${payloadOf(result)}}`;
        if (socket.bufferedAmount < MAX_UNSENT_BYTES) socket.send(message);
        else await new Promise((resolve) => socket.send(message, resolve));
      }
      return end();
    },
    return: end,
  };
  return ending;
}
