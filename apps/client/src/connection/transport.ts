import type { ClientMessage, ServerMessage } from '@datablock/proto';
import type { Observable } from 'rxjs';

/** One conversation with whatever plans the traffic. */
export interface Transport {
  /** Subscribing starts it and unsubscribing ends it. When the other side ends it, the error says why. */
  messages: Observable<ServerMessage>;
  send(message: ClientMessage): void;
}

export type OpenTransport = () => Transport;

/** An end that trying again cannot mend. */
export class Refusal extends Error {}
