import type { Identity } from '@datablock/core';
import { wire } from '../generated/wire.js';
import type { ClientMessage, ServerMessage } from './messages.ts';

/** Messages decode to plain objects in which only `optional` fields can be missing. */
const PLAIN = { defaults: true, arrays: true };

/** Own fields and edits travel as JSON text. This copies a message with each of them converted, and shares the rest. */
function convertJson(message: ServerMessage, convert: (value: never) => unknown): ServerMessage {
  const converted = <Part extends { own?: unknown; edits?: unknown }>(part: Part): Part =>
    part.own
      ? { ...part, own: convert(part.own as never) }
      : part.edits
        ? { ...part, edits: convert(part.edits as never) }
        : part;
  const withIdentity = <Item extends { identity?: Identity }>(item: Item): Item =>
    item.identity?.own ? { ...item, identity: converted(item.identity) } : item;
  const { update, found, reports } = message;
  if (update) return { ...message, update: { ...update, targets: update.targets.map(withIdentity) } };
  if (found) return { ...message, found: { ...found, matches: found.matches.map(withIdentity) } };
  return reports ? { ...message, reports: { ...reports, reports: reports.reports.map(converted) } } : message;
}

export const encodeServerMessage = (message: ServerMessage): Uint8Array =>
  wire.ServerMessage.encode(convertJson(message, JSON.stringify) as wire.IServerMessage).finish();

export const decodeServerMessage = (bytes: Uint8Array): ServerMessage =>
  convertJson(wire.ServerMessage.toObject(wire.ServerMessage.decode(bytes), PLAIN), JSON.parse);

/** A viewer's label rules and filter travel as JSON text too. */
function convertRules(message: ClientMessage, convert: (value: never) => unknown) {
  const converted = <Part extends object>(part: Part | undefined, key: keyof Part) =>
    part?.[key] === undefined ? part : { ...part, [key]: convert(part[key] as never) };
  const { settings } = message;
  if (!settings) return message;
  const [style, filter] = [converted(settings.style, 'rules'), converted(settings.filter, 'where')];
  return { ...message, settings: { ...settings, style, filter } };
}

export const encodeClientMessage = (message: ClientMessage): Uint8Array =>
  wire.ClientMessage.encode(convertRules(message, JSON.stringify) as wire.IClientMessage).finish();

/** Anyone can send anything, so the result has to be validated before it is a ClientMessage. */
export const decodeClientMessage = (bytes: Uint8Array): unknown =>
  convertRules(wire.ClientMessage.toObject(wire.ClientMessage.decode(bytes), PLAIN), JSON.parse);

/** Tells two kinds of message by their first tag, with no decoding. An encoder that orders fields oddly may go unseen. */
export const clientMessageKind = ([tag]: Uint8Array) => (tag === 0x0a ? 'settings' : tag === 0x12 ? 'ping' : undefined);
