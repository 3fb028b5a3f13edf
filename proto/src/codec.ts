import { wire } from '../generated/wire.js';
import type { ClientMessage, ServerMessage } from './messages.ts';

/** Messages decode to plain objects in which only `optional` fields can be missing. */
const PLAIN = { defaults: true, arrays: true };

export const encodeServerMessage = (message: ServerMessage): Uint8Array => wire.ServerMessage.encode(message).finish();

export const decodeServerMessage = (bytes: Uint8Array): ServerMessage =>
  wire.ServerMessage.toObject(wire.ServerMessage.decode(bytes), PLAIN);

export const encodeClientMessage = (message: ClientMessage): Uint8Array => wire.ClientMessage.encode(message).finish();

/** Anyone can send anything, so the result has to be validated before it is a ClientMessage. */
export const decodeClientMessage = (bytes: Uint8Array): unknown =>
  wire.ClientMessage.toObject(wire.ClientMessage.decode(bytes), PLAIN);
