// The same simulated traffic, labeled in two ways.
import { DEFAULT_SETTINGS, publicFrame, Viewport } from '@datablock/core';
import { MemoryHistory } from '@datablock/history';
import { labelFrames } from '@datablock/session';
import { createSimulator } from '@datablock/simulator';
import { frameByFrame } from './frame-by-frame.js';

/** Both labelers run for this long before the first frame, so that each has settled. */
const WARM_UP_S = 60;
/** The tracker hears this much traffic before the labelers start. */
const BACKLOG_S = 180;
/** Both labelers work this far beyond the picture, so that its edge favours neither. */
const MARGIN_PX = 100;

/** Each labeler gives frames of `{ time, targets }`, where a target has its identity, state, world point and label's box. */
export async function film({ view, start, seconds, secondsAFrame }) {
  const wide = { ...view, width: view.width + 2 * MARGIN_PX, height: view.height + 2 * MARGIN_PX };
  const settings = { ...DEFAULT_SETTINGS, view: wide };
  const projection = new Viewport(wide);
  const from = start - WARM_UP_S;
  const history = new MemoryHistory(createSimulator({ seed: 1 }).reports(from - BACKLOG_S, start + seconds));
  const options = { settings, from, duration: WARM_UP_S + seconds, fps: 1 / secondsAFrame, causal: true };
  const label = frameByFrame(settings.leader);
  const ways = { planned: [], frameByFrame: [] };

  for await (const frame of labelFrames(history, options)) {
    const boxes = label(publicFrame(frame, frame.time, settings).targets);
    if (frame.time < start) continue;
    const targetsWith = (boxOf) =>
      frame.targets.map(({ target, x, y }, i) => ({
        identity: target.identity,
        state: target.state,
        point: projection.toWorld(x, y),
        inPicture: Math.min(x, y, wide.width - x, wide.height - y) >= MARGIN_PX,
        box: boxOf(target, i),
      }));
    ways.planned.push({ time: frame.time, targets: targetsWith((target) => target.label.box) });
    ways.frameByFrame.push({ time: frame.time, targets: targetsWith((_, i) => boxes[i]) });
  }
  return ways;
}

/** Returns, up to each frame, the share of targets in the picture with a label, and how often one came, went or moved. */
export function scores(frames) {
  let last = new Map();
  let [targetCount, labelCount, changes] = [0, 0, 0];
  const placeOf = (box) => box && [box.left + box.w / 2, box.top + box.h / 2];
  const differ = (a, b) => (a && b ? Math.hypot(a[0] - b[0], a[1] - b[1]) > 1 : a !== b);
  return frames.map(({ targets }) => {
    const places = new Map(targets.flatMap((t) => (t.inPicture ? [[t.identity.id, placeOf(t.box)]] : [])));
    for (const [id, place] of places) {
      targetCount++;
      if (place) labelCount++;
      if (last.has(id) && differ(last.get(id), place)) changes++;
    }
    last = places;
    return { shown: labelCount / targetCount, changes };
  });
}
