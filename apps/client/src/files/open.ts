import { decodeServerMessage } from '@datablock/proto';
import { map, Observable } from 'rxjs';
import type { Store } from '../store/store.ts';
import type { PendingFile, PlayingFile, TrafficOrigin, Transport } from '../store/types.ts';
import { bidiIsolated } from '../ui/format.ts';
import { BEYOND_THE_PAGE, MAX_MEGABYTES } from './limits.ts';
import type { FromSession, FromWorker, ToSession } from './messages.ts';

export function openFile(store: Store, files: File[]): void {
  const [file] = files;
  if (files.length === 0) return;
  cancelOpening(store);
  if (files.length > 1) return store.pendingFile.next({ problem: `Open one file at a time, not ${files.length}.` });

  const { name } = file;
  const refuse = (cause: string) => cancelOpening(store, { problem: `${bidiIsolated(name)}: ${cause}` });
  if (file.size > MAX_MEGABYTES * 2 ** 20) return refuse(`it is larger than ${MAX_MEGABYTES} MB; ${BEYOND_THE_PAGE}`);

  const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
  store.pendingFile.next({ name, share: 0, worker });
  worker.onerror = ({ message }) => refuse(message || 'the reader of files could not be loaded from the server');
  worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
    if ('share' in data) return store.pendingFile.next({ name, share: data.share, worker });
    if ('problem' in data) return refuse(data.problem);
    worker.onerror = null;
    store.pendingFile.next(undefined);
    play(store, { name, notices: data.notices, worker });
  };
  worker.postMessage(file);
}

export function cancelOpening({ pendingFile }: Store, refusal?: PendingFile): void {
  if (pendingFile.value && 'worker' in pendingFile.value) pendingFile.value.worker.terminate();
  pendingFile.next(refusal);
}

/** Goes back to the server's traffic, at the time and view that the user left. */
export function closeFile(store: Store): void {
  const file = store.file.value;
  if (!file) return;
  store.file.next(undefined);
  watch(store, file.server);
  file.worker.terminate();
}

function play(store: Store, file: Omit<PlayingFile, 'server'>): void {
  const before = store.file.value;
  const { lon, lat, zoom, bearing } = store.view.value;
  const view = store.framing.value === 'user' ? { lon, lat, zoom, bearing } : undefined;
  const server = before?.server ?? { transport: store.transport.value, playback: store.playback.value, view };
  store.file.next({ ...file, server });
  watch(store, { transport: () => openPort(file.worker) });
  before?.worker.terminate();
}

function watch(store: Store, { transport, playback, view }: TrafficOrigin): void {
  store.transport.next(transport);
  // The status of the previous traffic is dropped, so that the view is not fitted to it.
  store.status.next(undefined);
  store.playback.next(playback);
  store.timeProblem.next(undefined);
  store.tower.next(undefined);
  store.choose({ selected: undefined, follow: undefined });
  if (view) store.move(view);
  else store.framing.next('traffic');
}

function openPort(worker: Worker): Transport {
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
