import {
  type Bounds,
  DEFAULT_SETTINGS,
  fitView,
  publicFrame,
  sampleFrame,
  type Settings,
  trafficTime,
} from '@datablock/core';
import {
  type ClientMessage,
  decodeServerMessage,
  encodeClientMessage,
  Plan,
  type ServerMessage,
} from '@datablock/proto';
import { once } from 'node:events';
import { type ClientOptions, WebSocket } from 'ws';

/** The viewer holds a Plan as the page does, on a real socket. It takes the page's URL, and waits for the hello. */
export async function connectViewer(url: string, options?: ClientOptions) {
  const socket = new WebSocket(new URL('ws', url.replace(/^http/, 'ws')), options);
  const plan = new Plan();
  const messages: ServerMessage[] = [];
  let settings: Settings;
  socket.on('message', (bytes: Buffer) => {
    const message = decodeServerMessage(bytes);
    messages.push(message);
    if (message.update) plan.receive(message.update);
  });
  const closed = new Promise<{ code: number; reason: string }>((resolve) =>
    socket.on('close', (code, reason) => resolve({ code, reason: String(reason) })),
  );
  await once(socket, 'message');

  const send = (message: ClientMessage) => socket.send(encodeClientMessage(message));
  const all = <Kind extends keyof ServerMessage>(kind: Kind) => messages.flatMap((message) => message[kind] ?? []);
  const hello = messages[0].hello;
  const status = () => all('status').at(-1) ?? hello?.status;

  return {
    socket,
    plan,
    hello,
    closed,
    send,
    all,
    status,
    /** The settings sent are the defaults with any changes, in a view that is fitted to the traffic. */
    configure(changes: Partial<Settings> = {}) {
      const view = changes.view ?? fitView(status()?.bounds as Bounds, 1280, 800);
      settings = { ...DEFAULT_SETTINGS, view, ...changes };
      send({ settings });
    },
    /** The frame is what the page would draw now, and is undefined before the first update. */
    frame() {
      const time = plan.advance(Date.now() / 1000);
      if (!plan.current) return undefined;
      return publicFrame(sampleFrame(plan, time, settings.view), trafficTime(plan.current.clock, time), settings);
    },
    close: () => socket.terminate(),
  };
}
