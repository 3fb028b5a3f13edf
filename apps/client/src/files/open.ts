import type { ReadOptions } from '@datablock/feeds';
import { decodeServerMessage } from '@datablock/proto';
import { map, Observable } from 'rxjs';
import type { Store } from '../store/store.ts';
import type { PendingFile, PlayingFile, TableFile, TrafficOrigin, Transport } from '../store/types.ts';
import { bidiIsolated } from '../ui/format.ts';
import { BEYOND_THE_PAGE, MAX_MEGABYTES } from './limits.ts';
import type { FromSession, FromWorker, Preview, ToSession, ToWorker } from './messages.ts';

const startWorker = () => new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
const NOT_LOADED = 'the reader of files could not be loaded from the server; reload the page';

/** `corrected` options come from the panel of columns, which then need not open again for a doubt. */
export function openFile(store: Store, files: File[], corrected?: ReadOptions): void {
  const [file] = files;
  if (files.length === 0) return;
  cancelOpening(store);
  if (store.drawer.value === 'columns') store.drawer.next(undefined);
  if (files.length > 1) return store.pendingFile.next({ problem: `Open one file at a time, not ${files.length}.` });

  const { name } = file;
  const refuse = (cause: string, table?: TableFile) =>
    cancelOpening(store, { problem: `${bidiIsolated(name)}: ${cause}`, table });
  if (file.size > MAX_MEGABYTES * 2 ** 20) return refuse(`it is larger than ${MAX_MEGABYTES} MB; ${BEYOND_THE_PAGE}`);

  const worker = startWorker();
  store.pendingFile.next({ name, share: 0, worker });
  worker.onerror = ({ message }) => refuse(message || NOT_LOADED);
  worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
    if ('share' in data) return store.pendingFile.next({ name, share: data.share, worker });
    const table = data.table && { file, options: { ...corrected, format: data.format }, description: data.table };
    if ('problem' in data) refuse(data.problem, table);
    else {
      worker.onerror = null;
      store.pendingFile.next(undefined);
      play(store, { name, notices: data.notices, table, worker });
    }
    if (table && ('problem' in data || (table.description.inDoubt && !corrected))) store.drawer.next('columns');
  };
  worker.postMessage({ file, options: { ...corrected, ownFields: store.profile.value?.fields } } satisfies ToWorker);
}

/** The returned function cancels the preview. */
export function previewFile(file: File, options: ReadOptions, onPreview: (preview: Preview) => void): () => void {
  const worker = startWorker();
  worker.onmessage = ({ data }: MessageEvent<Preview>) => onPreview(data);
  worker.onerror = ({ message }) =>
    onPreview({ fixes: [], targets: 0, reports: 0, isWhole: false, notices: [], problem: message || NOT_LOADED });
  worker.postMessage({ file, options, preview: true } satisfies ToWorker);
  return () => worker.terminate();
}

/** The table whose columns can be chosen is the one that was last refused, or else the one that is playing. */
export const tableOf = (pending?: PendingFile, playing?: PlayingFile) =>
  (pending && 'problem' in pending ? pending.table : undefined) ?? playing?.table;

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
  else store.framing.next('opening');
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
