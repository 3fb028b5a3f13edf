import type { Status } from '@datablock/proto';
import { counted } from '../format.ts';

interface Emptiness {
  text: string;
  remedy?: 'clear filters' | 'go to traffic';
}

/** Why no target is in view. `filtered` counts those that would be, but for the filter. */
export function whyEmpty({ targets, bounds, sources, timeline }: Status, filtered: number): Emptiness {
  if (filtered > 0)
    return { text: `The filters hide all that is in view: ${counted(filtered, 'target')}.`, remedy: 'clear filters' };
  if (targets > 0 && bounds.length > 0)
    return { text: `No traffic in this view, but ${counted(targets, 'target')} elsewhere.`, remedy: 'go to traffic' };
  if (timeline?.live === false) return { text: 'This is a gap: no traffic was recorded at this time.' };
  if (sources.every(({ lastHeard }) => lastHeard === undefined)) return { text: 'No source has been heard yet.' };
  if (sources.some(({ state }) => state === 'live')) return { text: 'No target is reporting a position at present.' };
  return { text: 'Every source has fallen silent, and its targets have timed out.' };
}
