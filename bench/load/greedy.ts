/** These callers keep to every limit of the server, and ask for as much work as they can. */
import { DEFAULT_SETTINGS, OWN_WATCH_LIMITS, ROOMY_LABELS, seededRandom, type View } from '@datablock/core';
import { type ClientMessage, encodeClientMessage } from '@datablock/proto';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { WebSocket } from 'ws';
import { now } from '../../apps/server/src/clock.ts';
import { SERVER_LIMITS } from '../../apps/server/src/limits.ts';

const random = seededRandom(19);
const list = <Item>(length: number, item: (i: number) => Item) => Array.from({ length }, (_, i) => item(i));
/** An update is the second field of a ServerMessage. */
const UPDATE_TAG = 0x12;
/** This is a little under the limit on messages. */
const MESSAGE_MS = 1100 / SERVER_LIMITS.messagesPerSecond;

/** Each call has another zoom, so that every label must be placed afresh. */
function costlySettings(view: View): ClientMessage {
  const { alertRange: range, alertLookAhead: lookAhead, leaderPx, textPx, pins, panels } = SERVER_LIMITS;
  const settings = {
    ...DEFAULT_SETTINGS,
    ...ROOMY_LABELS,
    view: { ...view, zoom: view.zoom + random() / 4, bearing: 30 },
    mode: random() < 0.5 ? ('all' as const) : ('declutter' as const),
    leader: leaderPx[1],
    declutterLeader: leaderPx[1],
    style: { ...DEFAULT_SETTINGS.style, detail: 'full' as const, textSize: textPx },
    pins: list(pins, (i) => ({ id: `f${i}`, x: 40, y: 40 })),
    covered: list(panels, (i) => ({ left: 50 * i, top: 30 * i, w: 40, h: 20 })),
    alertLimits: { lateral: range, vertical: range, lookAhead, vesselRange: range, vesselLookAhead: lookAhead },
    cautions: true,
  };
  return { settings };
}

const wideZones = () =>
  list(OWN_WATCH_LIMITS.zones, (zone) => ({
    name: `zone ${zone}`,
    corners: list(OWN_WATCH_LIMITS.corners, (i) => {
      const angle = (2 * Math.PI * i) / OWN_WATCH_LIMITS.corners;
      return { lon: (80 + zone) * Math.cos(angle), lat: 70 * Math.sin(angle) };
    }),
  }));

/** A body of the largest size has the shortest reports of an emergency, in the Arctic, where no other viewer looks. */
function largestBody(prefix: string): Buffer {
  const lines: string[] = [];
  for (let bytes = 0; bytes < SERVER_LIMITS.bodyBytes - 100; bytes += lines[lines.length - 1].length + 1) {
    const [lat, lon] = [80 + 4 * random(), 360 * random() - 180].map((degrees) => degrees.toFixed(2));
    lines.push(`{"id":"${prefix}${lines.length}","lat":${lat},"lon":${lon},"squawk":"7700"}`);
  }
  return Buffer.from(lines.join('\n'));
}

/** The bodies are made before the measuring starts. */
export const greedyBodies = () => ['x', 'y'].map(largestBody);

/** Runs the greedy callers beside viewers of `view` until the signal, and counts what they were given. */
export async function beGreedy(url: string, view: View, bodies: Buffer[], signal: AbortSignal) {
  const given = { updates: 0, pushes: 0, readings: 0 };
  async function repeat(work: () => Promise<unknown>) {
    while (!signal.aborted) await work().catch(() => sleep(100));
  }
  async function connect(use: (socket: WebSocket) => Promise<unknown>) {
    const socket = new WebSocket(`${url}ws`).on('error', () => undefined);
    socket.on('message', (bytes: Buffer) => (given.updates += Number(bytes[0] === UPDATE_TAG)));
    try {
      await once(socket, 'open', { signal });
      await use(socket);
    } finally {
      socket.terminate();
    }
  }
  const asking = (messages: (() => ClientMessage)[], { reads = true } = {}) => {
    const encoded = list(10, () => messages.map((message) => encodeClientMessage(message()))).flat();
    return repeat(() =>
      connect(async (socket) => {
        if (!reads) socket.pause();
        for (let i = 0; socket.readyState === WebSocket.OPEN; i++) {
          socket.send(encoded[i % encoded.length]);
          await sleep(MESSAGE_MS, undefined, { signal });
        }
      }),
    );
  };
  /** A newcomer has no record of its costs, and leaves as soon as it has its first plan. */
  const comingAndGoing = (settings: () => ClientMessage) =>
    repeat(() =>
      connect(async (socket) => {
        socket.send(encodeClientMessage(settings()));
        for (let tag; tag !== UPDATE_TAG;) [[tag]] = (await once(socket, 'message', { signal })) as [Buffer];
      }),
    );
  const read = async (path: string) => (await fetch(url + path, { signal })).body?.pipeTo(new WritableStream());
  const push = async (body: Buffer) => (await fetch(`${url}api/reports`, { method: 'POST', body, signal })).text();

  const wall = { ...view, zoom: 4, width: SERVER_LIMITS.viewPx, height: SERVER_LIMITS.viewPx };
  await Promise.all([
    asking([
      () => costlySettings(wall),
      () => ({ trails: { ids: list(SERVER_LIMITS.trails, (i) => `f${i}`) } }),
      () => ({ search: { text: 'no such name' } }),
      () => ({ watch: { targets: [], zones: wideZones() } }),
    ]),
    asking([
      () => costlySettings(view),
      () => ({ playback: { live: false, time: now() - 10 - 20 * random(), speed: SERVER_LIMITS.speed * random() } }),
      () => ({ reports: { tag: 1, from: 0, to: now(), skip: 0, ids: ['nobody'], bounds: [] } }),
    ]),
    asking([() => costlySettings(wall)], { reads: false }),
    comingAndGoing(() => costlySettings(view)),
    comingAndGoing(() => ({
      settings: { ...DEFAULT_SETTINGS, ...ROOMY_LABELS, view: { ...view, zoom: view.zoom - random() } },
    })),
    repeat(() => read('api/targets').then(() => given.readings++)),
    repeat(() => read('api/events')),
    ...bodies.map((body) => repeat(() => push(body).then(() => given.pushes++))),
  ]);
  return given;
}
