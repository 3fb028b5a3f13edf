/**
 * One thread owns a history, and others read it. The owner only hands over packed blocks, a batch at a time as they are
 * asked for. The timeline lies in shared memory, so a thread that reads nothing else costs the owner nothing.
 */
import { type History, newBlockKey, readBlocks, type StoredBlock, type StoredBlocks } from '@datablock/history';
import { LRUCache } from 'lru-cache';
import type { MessagePort } from 'node:worker_threads';
import { Observable, share, Subscription } from 'rxjs';
import { monotonicNow, now } from '../clock.ts';
import { ignoreError } from '../errors.ts';
import { connectRpc, type Remote } from '../rpc.ts';
import { LiveHistory } from './live-history.ts';
import { SharedTimeline } from './shared-timeline.ts';
import { loadZstd, unzstd } from './zstd.ts';

/** A read's first batch is small, since an export wants only a page. Each next one is twice as large, up to a limit. */
const BATCH_BYTES = { first: 2 ** 17, max: 2 ** 20 };
/** A block counts as at least this many bytes, which bounds the work for a batch of tiny ones. */
const MIN_BLOCK_BYTES = 2000;
const PUBLISH_MS = 1000;
/** A reader asks for a growing recording's summary and bounds at most this often, in seconds. */
const OUTLINE_TTL_S = 5;
/** A reader can report damage in this many of the blocks that it got last. */
const REMEMBERED_BLOCKS = 2000;

type BlockQuery = { of: 'all' | 'last' | 'arrived'; after: number; until: number; mark?: number };
type SentBlock = Omit<StoredBlock, 'load' | 'onDamaged'> & { bytes: Uint8Array };
type Batch = { blocks: SentBlock[]; isLast: boolean };

const timelines = new WeakMap<History, { timeline: SharedTimeline; updates$: Observable<never> }>();

/** Lets the thread at the port's other end open the history. It ends when the port closes, and closes it when it ends. */
export function shareHistory(history: History, port: MessagePort): Subscription {
  const { timeline, updates$ } = timelines.get(history) ?? publishTimeline(history);
  const subscription = updates$.subscribe();
  const reads = new Map<number, AsyncGenerator<Batch, void>>();
  const api = ownerApi(history, timeline, reads);
  connectRpc(port, api);
  port.once('close', () => subscription.unsubscribe());
  subscription.add(() => {
    for (const id of reads.keys()) api.close(id);
    port.close();
  });
  return subscription;
}

/** All readers of a history share one timeline, which is kept up to date while there are any. */
function publishTimeline(history: History) {
  const timeline = new SharedTimeline();
  const publish = () => timeline.write(history);
  const updates$ = new Observable<never>((subscriber) => {
    publish();
    if (!history.growing) return;
    const timer = setInterval(publish, PUBLISH_MS).unref();
    subscriber.add(() => clearInterval(timer));
    if (history instanceof LiveHistory) subscriber.add(history.extended$.subscribe(publish));
  }).pipe(share());
  timelines.set(history, { timeline, updates$ });
  return { timeline, updates$ };
}

function ownerApi(history: History, timeline: SharedTimeline, reads: Map<number, AsyncGenerator<Batch, void>>) {
  const live = history instanceof LiveHistory ? history : undefined;
  const damageHandlers = new LRUCache<string, () => void>({ max: REMEMBERED_BLOCKS });

  function select({ of, after, until, mark }: BlockQuery): { blocks: StoredBlocks; mark?: number } {
    if (live && of === 'arrived') return live.arrivedBlocks(after, until, mark);
    if (live && of === 'last') return { blocks: live.lastBlocks() };
    if (!history.blocks) throw new Error('this history has no blocks to share');
    return { blocks: history.blocks(after, until) };
  }

  async function* batchesOf(stored: StoredBlocks): AsyncGenerator<Batch, void> {
    let [blocks, size, limit] = [[] as SentBlock[], 0, BATCH_BYTES.first];
    for await (const block of stored) {
      if (size >= limit) {
        yield { blocks, isLast: false };
        [blocks, size, limit] = [[], 0, Math.min(2 * limit, BATCH_BYTES.max)];
      }
      const { key, start, encoding, isCopy, keepsDetail, onDamaged } = block;
      const bytes = await block.load();
      if (!bytes) continue;
      if (onDamaged) damageHandlers.set(key, onDamaged);
      // A message would carry the whole of a larger buffer that the bytes lie in.
      const isWhole = bytes.length === bytes.buffer.byteLength;
      blocks.push({ key, start, encoding, isCopy, keepsDetail, bytes: isWhole ? bytes : new Uint8Array(bytes) });
      size += Math.max(bytes.length, MIN_BLOCK_BYTES);
    }
    yield { blocks, isLast: true };
  }

  const api = {
    describe: () => ({ memory: timeline.memory, isLive: !!live, growing: history.growing, survey: history.survey }),
    outline: () => ({ summary: history.summary, bounds: history.bounds }),
    async open(id: number, query: BlockQuery) {
      const { blocks, mark = 0 } = select(query);
      reads.set(id, batchesOf(blocks));
      return { ...(await api.next(id)), mark };
    },
    async next(id: number): Promise<Batch> {
      let batch: Batch = { blocks: [], isLast: true };
      try {
        return (batch = (await reads.get(id)?.next())?.value ?? batch);
      } finally {
        if (batch.isLast) api.close(id);
      }
    },
    close(id: number): void {
      reads.get(id)?.return().catch(ignoreError);
      reads.delete(id);
    },
    reportDamage: (key: string) => damageHandlers.get(key)?.(),
  };
  return api;
}

/** Opens the history that the thread at the port's other end shares. Reading rejects once the port has closed. */
export async function openSharedHistory(port: MessagePort): Promise<History> {
  const owner: Remote<ReturnType<typeof ownerApi>> = connectRpc(port);
  const { memory, isLive, growing, survey } = await owner.describe();
  const timeline = new SharedTimeline(memory);
  const keyPrefix = newBlockKey();
  let [outline, outlinedAt, lastId] = [await owner.outline(), monotonicNow(), 0];

  function latestOutline() {
    if (!growing || isLive || monotonicNow() - outlinedAt < OUTLINE_TTL_S) return outline;
    outlinedAt = monotonicNow();
    owner.outline().then((latest) => (outline = latest), ignoreError);
    return outline;
  }

  const storedOf = ({ key, bytes, ...block }: SentBlock): StoredBlock => ({
    ...block,
    key: `${keyPrefix}/${key}`,
    load: () => bytes,
    onDamaged: () => void owner.reportDamage(key).catch(ignoreError),
  });

  async function* blocksOf(query: BlockQuery, onMark?: (mark: number) => void): AsyncGenerator<StoredBlock> {
    const id = ++lastId;
    const [first] = await Promise.all([owner.open(id, query), loadZstd()]);
    onMark?.(first.mark);
    let batch: Batch = first;
    try {
      while (!batch.isLast) {
        // The owner fetches one batch ahead while this thread unpacks.
        const next = owner.next(id);
        next.catch(ignoreError);
        yield* batch.blocks.map(storedOf);
        batch = await next;
      }
      yield* batch.blocks.map(storedOf);
    } finally {
      if (!batch.isLast) owner.close(id).catch(ignoreError);
    }
  }

  const history: History = {
    growing,
    survey,
    get start() {
      return timeline.read().start;
    },
    get end() {
      return isLive ? now() : timeline.read().end;
    },
    get counts() {
      return timeline.read().counts;
    },
    get bounds() {
      return latestOutline().bounds;
    },
    get summary() {
      return latestOutline().summary;
    },
    read: (after, until, hints) =>
      readBlocks(blocksOf({ of: 'all', after, until }), { ...hints, after, until, unzstd }),
  };
  if (!isLive) return history;
  history.lastReports = (after, until) => readBlocks(blocksOf({ of: 'last', after, until }), { after, until });
  history.arrivals = async (after, until, since) => {
    const blocks: StoredBlock[] = [];
    let mark = 0;
    const query = { of: 'arrived', after, until, mark: since } as const;
    for await (const block of blocksOf(query, (latest) => (mark = latest))) blocks.push(block);
    return { batches: readBlocks(blocks, { after, until, unzstd }), mark };
  };
  return history;
}
