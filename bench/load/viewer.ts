import {
  COMMIT_DELAY_S,
  DEFAULT_SETTINGS,
  GRACE_S,
  ROOMY_LABELS,
  toLonLat,
  type View,
  Viewport,
} from '@datablock/core';
import { encodeClientMessage } from '@datablock/proto';
import { once } from 'node:events';
import protobuf from 'protobufjs/minimal.js';
import { WebSocket } from 'ws';
import { now } from '../../apps/server/src/clock.ts';
import { mean, quantile } from '../kit/measure.ts';
import { type MetricsSample, sleepUntil } from './server.ts';

/** The page sends its view at this interval during a gesture. */
const SETTINGS_EVERY_S = 0.2;
const DRAG = { seconds: 1, px: 300, leastRest: 1, mostRest: 3 };
/** These field numbers come from wire.proto. */
const FIELDS = { update: 2, commit: 1, validUntil: 2, settingsCount: 12 };

/** The targets are not decoded, since a hundred viewers that did so would take the server's cores. */
function readUpdate(bytes: Buffer) {
  const reader = protobuf.Reader.create(bytes);
  if (reader.uint32() >>> 3 !== FIELDS.update) return undefined;
  const update = { commit: 0, validUntil: 0, settingsCount: 0 };
  for (reader.uint32(); reader.pos < reader.len;) {
    const tag = reader.uint32();
    if (tag >>> 3 === FIELDS.commit) update.commit = reader.double();
    else if (tag >>> 3 === FIELDS.validUntil) update.validUntil = reader.double();
    else if (tag >>> 3 === FIELDS.settingsCount) update.settingsCount = reader.uint32();
    else reader.skipType(tag & 7);
  }
  return update;
}

/** This viewer uses a real socket, and records how early each update comes. */
export class LoadViewer {
  /** Each entry holds when an update came, and how many seconds it had to spare. */
  readonly arrivals: { time: number; spare: number }[] = [];
  readonly socket: WebSocket;
  #view: View;
  readonly #sentAt: number[] = [];
  #answered = 0;
  /** The last update has said when the next will commit. */
  #nextCommit = Infinity;

  constructor(url: string, view: View) {
    this.socket = new WebSocket(`${url}ws`).on('message', (bytes: Buffer) => this.#receive(bytes));
    this.#view = view;
  }

  async open(): Promise<this> {
    await once(this.socket, 'open');
    this.#send();
    return this;
  }

  /** The viewer alternates between resting and dragging the map to a place near where it began, until its socket closes. */
  async pan(random: () => number): Promise<void> {
    const home = new Viewport(this.#view);
    const moves = DRAG.seconds / SETTINGS_EVERY_S;
    let [x, y] = [0, 0];
    for (let time = now() + random() * DRAG.mostRest; this.socket.readyState === WebSocket.OPEN;) {
      const [dx, dy] = [x, y].map((from) => ((2 * random() - 1) * DRAG.px - from) / moves);
      for (let move = 0; move < moves; move++, time += SETTINGS_EVERY_S) {
        await sleepUntil(time);
        const [lon, lat] = toLonLat(...home.toWorld(home.view.width / 2 + (x += dx), home.view.height / 2 + (y += dy)));
        this.#view = { ...this.#view, lon, lat };
        this.#send();
      }
      time += DRAG.leastRest + random() * (DRAG.mostRest - DRAG.leastRest);
    }
  }

  #send(): void {
    this.#sentAt.push(now());
    this.socket.send(encodeClientMessage({ settings: { ...DEFAULT_SETTINGS, ...ROOMY_LABELS, view: this.#view } }));
  }

  #receive(bytes: Buffer): void {
    const update = readUpdate(bytes);
    if (!update) return;
    // An answer to a pan commits at once. It gets as long as any other update, from the oldest move that it answers.
    const isAnswer = update.settingsCount > this.#answered;
    const due = isAnswer ? this.#sentAt[this.#answered] + COMMIT_DELAY_S : Math.min(update.commit, this.#nextCommit);
    this.arrivals.push({ time: now(), spare: due - now() });
    this.#answered = update.settingsCount;
    this.#nextCommit = update.validUntil - GRACE_S;
  }
}

/** The viewers come one after another, within so many seconds. */
export function arrive(url: string, views: View[], seconds: number): Promise<LoadViewer[]> {
  const start = now();
  const open = (view: View) => new LoadViewer(url, view).open();
  return Promise.all(views.map((view, i) => sleepUntil(start + (i / views.length) * seconds).then(() => open(view))));
}

/** Scores the updates that came between two samples, regular ones and answers to pans alike. */
export function timingOf(viewers: LoadViewer[], [{ time: from }, { time: to }]: MetricsSample[]) {
  const measured = viewers.map(({ arrivals }) => arrivals.filter(({ time }) => time > from && time <= to));
  const spares = measured.flat().map(({ spare }) => spare);
  return {
    updates: spares.length,
    percentOnTime: 100 * mean(spares.map((spare) => Number(spare > 0))),
    msToSpare: 1000 * quantile(spares, 0.01),
    // Being in time counts for nothing if it comes of planning less often, or of turning viewers away.
    leastRate: Math.min(...measured.map(({ length }) => length)) / (to - from),
  };
}
