import type { View } from '@datablock/core';
import type { OpenTransport } from '../connection/transport.ts';
import { isolated } from '../panels/format.ts';
import type { State } from '../state/state.ts';
import type { Place } from '../timeline/place.ts';
import { BEYOND_THE_PAGE, MAX_MEGABYTES } from './limits.ts';
import type { FromWorker } from './messages.ts';
import { openPort } from './transport.ts';

/** What is watched, and from where. With no view, it is fitted to the traffic. */
interface Watching {
  transport: OpenTransport;
  place?: Place;
  view?: Omit<View, 'width' | 'height'>;
}

/** A file that plays in place of the server's traffic. */
export interface OpenFile {
  name: string;
  notices: string[];
  worker: Worker;
  server: Watching;
}

/** A file that is being read, or has been refused. Meanwhile the present traffic goes on. */
export type Opening = { name: string; share: number; worker: Worker } | { problem: string };

export function openFile(state: State, files: File[]): void {
  const [file] = files;
  if (files.length === 0) return;
  stopOpening(state);
  if (files.length > 1) return state.opening.next({ problem: `Open one file at a time, not ${files.length}.` });

  const { name } = file;
  const refuse = (cause: string) => stopOpening(state, { problem: `${isolated(name)}: ${cause}` });
  if (file.size > MAX_MEGABYTES * 2 ** 20) return refuse(`it is larger than ${MAX_MEGABYTES} MB; ${BEYOND_THE_PAGE}`);

  const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
  state.opening.next({ name, share: 0, worker });
  worker.onerror = ({ message }) => refuse(message || 'the reader of files could not be loaded from the server');
  worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
    if ('share' in data) return state.opening.next({ name, share: data.share, worker });
    if ('problem' in data) return refuse(data.problem);
    worker.onerror = null;
    state.opening.next(undefined);
    play(state, { name, notices: data.notices, worker });
  };
  worker.postMessage(file);
}

export function stopOpening({ opening }: State, refusal?: Opening): void {
  if (opening.value && 'worker' in opening.value) opening.value.worker.terminate();
  opening.next(refusal);
}

/** Back to the server, at the place and view that were left. */
export function closeFile(state: State): void {
  const file = state.file.value;
  if (!file) return;
  state.file.next(undefined);
  watch(state, file.server);
  file.worker.terminate();
}

function play(state: State, file: Omit<OpenFile, 'server'>): void {
  const before = state.file.value;
  const { lon, lat, zoom, bearing } = state.view.value;
  const view = state.framing.value === 'user' ? { lon, lat, zoom, bearing } : undefined;
  const server = before?.server ?? { transport: state.transport.value, place: state.place.value, view };
  state.file.next({ ...file, server });
  watch(state, { transport: () => openPort(file.worker) });
  before?.worker.terminate();
}

function watch(state: State, { transport, place, view }: Watching): void {
  state.transport.next(transport);
  // What is known of the traffic before must not fit the view, or pass for this traffic's.
  state.status.next(undefined);
  state.place.next(place);
  state.timeProblem.next(undefined);
  state.tower.next(undefined);
  state.choose({ selected: undefined, follow: undefined });
  if (view) state.move(view);
  else state.framing.next('traffic');
}
