import { encodeServerMessage } from '@datablock/proto';
import { Session, type Stage } from '@datablock/viewer';
import type { WebSocket } from 'ws';
import { messageOf } from '../errors.ts';
import { readClientMessage } from './client-message.ts';

/** With this much unsent, beyond what the system buffers, a viewer is sent nothing until it has caught up. */
const CONGESTED_BYTES = 64 * 1024;
/** From RFC 6455, sections 7.4.1 and 5.5. */
export const CLOSE = { goingAway: 1001, refused: 1008, failed: 1011 };
const MAX_REASON_LENGTH = 123;

/** Runs a viewer's session on its socket. Whatever goes wrong closes that socket alone. */
export function serveViewer(socket: WebSocket, stage: Stage, warn: (text: string) => void): void {
  const session = new Session(stage, {
    send: (message) => socket.send(message instanceof Uint8Array ? message : encodeServerMessage(message)),
    congested: () => socket.bufferedAmount > CONGESTED_BYTES,
  });

  function close(code: number, reason: string) {
    session.close();
    socket.close(code, reason.replace(/[^ -~]/g, '?').slice(0, MAX_REASON_LENGTH));
  }

  socket.on('message', (bytes: Buffer) => {
    try {
      session.receive(readClientMessage(bytes));
    } catch (error) {
      close(CLOSE.refused, messageOf(error));
    }
  });
  // On a broken or oversized frame ws closes the socket itself, with the proper code.
  socket.on('error', () => session.close());
  socket.on('close', () => session.close());

  session.run().catch((error: unknown) => {
    warn(`a viewer could not be served: ${messageOf(error)}`);
    close(CLOSE.failed, 'the server failed to plan this view');
  });
}
