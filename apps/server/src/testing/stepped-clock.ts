import { onTestFinished } from 'vitest';
import { startServer } from './cli.ts';

const PRELOAD = `
  import { getEnvironmentData, isMainThread, setEnvironmentData } from 'node:worker_threads';
  if (isMainThread) setEnvironmentData('shift', new Float64Array(new SharedArrayBuffer(8)));
  const [real, shift] = [Date.now, getEnvironmentData('shift')];
  Date.now = () => real() + 1000 * shift[0];
  if (isMainThread) process.stdin.on('data', (seconds) => (shift[0] += Number(seconds))).unref();`;

/** The server runs until the test ends, and `stepClock` moves its wall clock by a number of seconds. */
export async function startServerWithClock(args: string[]) {
  const server = await startServer(args, {
    NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(PRELOAD)}`,
  });
  onTestFinished(async () => void (await server.stop()));
  return { ...server, stepClock: (seconds: number) => void server.child.stdin.write(String(seconds)) };
}
