// The same simulated traffic, labeled in two ways.
import { dataBlockSize, DEFAULT_SETTINGS, publicFrame, ROOMY_LABELS, Viewport } from '@datablock/core';
import { MemoryHistory } from '@datablock/history';
import { labelFrames } from '@datablock/session';
import { createSimulator } from '@datablock/simulator';
import { reactiveLabeler } from '../../bench/kit/rival.ts';

/** Both labelers run for this long before the first frame, so that each has settled. */
const WARM_UP_S = 60;
/** The tracker hears this much traffic before the labelers start. */
const BACKLOG_S = 180;
/** Both labelers work this far beyond the picture, so that its edge favours neither. */
const MARGIN_PX = 100;

/** Each labeler gives frames of `{ time, targets }`, where a target has its identity, state, world point and label's box. */
export async function film({ view, start, seconds, secondsAFrame }) {
  const wide = { ...view, width: view.width + 2 * MARGIN_PX, height: view.height + 2 * MARGIN_PX };
  const settings = { ...DEFAULT_SETTINGS, ...ROOMY_LABELS, view: wide };
  const viewport = new Viewport(wide);
  const from = start - WARM_UP_S;
  const history = new MemoryHistory(createSimulator({ seed: 1 }).reports(from - BACKLOG_S, start + seconds));
  const options = { settings, from, duration: WARM_UP_S + seconds, fps: 1, causal: true };
  const sizes = new Map();
  const label = reactiveLabeler({ ...settings, leader: settings.declutterLeader, sizesOf: (id) => sizes.get(id) });
  const ways = { planned: [], frameByFrame: [] };

  for await (const frame of labelFrames(history, options)) {
    for (const { identity, state } of frame.targets.map(({ target }) => target))
      sizes.set(
        identity.id,
        [false, true].map((isShort) => dataBlockSize(identity, state, settings.style, isShort)),
      );
    const boxes = label(publicFrame(frame, frame.time, settings)).targets.map(
      ({ x, y, w, h, label }) => label && { left: label[0] - x, top: label[1] - y, w, h },
    );
    if (frame.time < start || (frame.time - start) % secondsAFrame !== 0) continue;
    const targetsWith = (boxOf) =>
      frame.targets.map(({ target, x, y }, i) => {
        const [{ identity, state }, box] = [target, boxOf(target, i)];
        const inPicture = Math.min(x, y, wide.width - x, wide.height - y) >= MARGIN_PX;
        const short = box && box.h < sizes.get(identity.id)[0].h;
        return { identity, state, point: viewport.toWorld(x, y), inPicture, box, short };
      });
    ways.planned.push({ time: frame.time, targets: targetsWith((target) => target.label.box) });
    ways.frameByFrame.push({ time: frame.time, targets: targetsWith((_, i) => boxes[i] ?? undefined) });
  }
  return ways;
}

/** Returns, up to each frame, the share of targets in the picture with a label, and how often one changed. */
export function scores(frames) {
  let last = new Map();
  let [targetCount, labelCount, changes] = [0, 0, 0];
  const placeOf = (box) => box && [box.left + box.w / 2, box.top + box.h / 2, box.h];
  const differ = (a, b) => (a && b ? Math.hypot(...a.map((px, i) => px - b[i])) > 1 : a !== b);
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
