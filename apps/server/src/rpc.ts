import { type BirpcReturn, createBirpc } from 'birpc';
import { MessagePort } from 'node:worker_threads';
import { HttpError, messageOf, UsageError } from './errors.ts';

/** These are another thread's functions. Each returns a promise, and `asEvent` calls one without waiting for it. */
export type Remote<Api extends object> = BirpcReturn<Api, object>;

/** An error loses its class between threads, so what decides a status or an exit code travels beside it. */
type PostedError = { message: string; stack?: string; status?: number; isUsage?: boolean };

const toPosted = (error: unknown): PostedError => ({
  message: messageOf(error),
  stack: error instanceof Error ? error.stack : undefined,
  status: error instanceof HttpError ? error.status : undefined,
  isUsage: error instanceof UsageError,
});

function fromPosted({ message, stack, status, isUsage }: PostedError): Error {
  if (status !== undefined) return new HttpError(status, message);
  return Object.assign(isUsage ? new UsageError(message) : new Error(message), { stack });
}

/** Offers `local` to the thread at the port's other end, and returns its functions. Calls reject once the port closes. */
export function connectRpc<Api extends object = object>(port: MessagePort, local: object = {}): Remote<Api> {
  const rpc = createBirpc<Api, object>(local, {
    // A port among a call's arguments is handed over.
    post: (message: { a?: unknown[] }) =>
      port.postMessage(
        message,
        message.a?.filter((value) => value instanceof MessagePort),
      ),
    on: (listener) => void port.on('message', listener),
    timeout: -1,
    resolver:
      (_, call) =>
      async (...values: unknown[]) => {
        try {
          return await call.apply(local, values);
        } catch (error) {
          // eslint-disable-next-line @typescript-eslint/only-throw-error
          throw toPosted(error);
        }
      },
    onRequest: async (_, send) => {
      await send().catch((error: PostedError) => Promise.reject(fromPosted(error)));
    },
  });
  port.once('close', () => rpc.$close(new HttpError(503, 'The server is stopping.')));
  return rpc;
}
