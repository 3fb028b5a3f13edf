import { decodeServerMessage } from '@datablock/proto';
import { map, Observable } from 'rxjs';
import type { Store } from '../store/store.ts';
import type { PendingFile, PlayingFile, TrafficOrigin, Transport } from '../store/types.ts';
import { isolated } from '../ui/format.ts';
import { BEYOND_THE_PAGE, MAX_MEGABYTES } from './limits.ts';
import type { FromSession, FromWorker, ToSession } from './messages.ts';

export function openFile(state: Store, files: File[]): void {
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

export function stopOpening({ opening }: Store, refusal?: PendingFile): void {
  if (opening.value && 'worker' in opening.value) opening.value.worker.terminate();
  opening.next(refusal);
}

/** Back to the server, at the place and view that were left. */
export function closeFile(state: Store): void {
  const file = state.file.value;
  if (!file) return;
  state.file.next(undefined);
  watch(state, file.server);
  file.worker.terminate();
}

function play(state: Store, file: Omit<PlayingFile, 'server'>): void {
  const before = state.file.value;
  const { lon, lat, zoom, bearing } = state.view.value;
  const view = state.framing.value === 'user' ? { lon, lat, zoom, bearing } : undefined;
  const server = before?.server ?? { transport: state.transport.value, place: state.place.value, view };
  state.file.next({ ...file, server });
  watch(state, { transport: () => openPort(file.worker) });
  before?.worker.terminate();
}

function watch(state: Store, { transport, place, view }: TrafficOrigin): void {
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

/** A conversation with a worker that has read its file. */
export function openPort(worker: Worker): Transport {
  const { port1: port, port2 } = new MessageChannel();
  const send = (message: ToSession) => port.postMessage(message);
  const packets = new Observable<Uint8Array>((subscriber) => {
    port.onmessage = ({ data }: MessageEvent<FromSession>) =>
      typeof data === 'string' ? subscriber.error(new Error(data)) : subscriber.next(data);
    worker.postMessage(port2, [port2]);
    return () => {
      send(null);
      port.close();
    };
  });
  return { messages: packets.pipe(map(decodeServerMessage)), send };
}
