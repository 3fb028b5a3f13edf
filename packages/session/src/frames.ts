import { COMMIT_DELAY_S, type Frame, LIVE_CLOCK, sampleFrame, type Settings, STEP_S } from '@datablock/core';
import type { History } from '@datablock/history';
import { decodeServerMessage, encodeServerMessage, followedView, Plan } from '@datablock/proto';
import { stepTimes } from './planner/async-planner.ts';
import { Planner } from './planner/planner.ts';
import { tracksInView } from './planner/tracks-in-view.ts';
import { Playhead } from './playback/playhead.ts';

export interface FrameOptions {
  settings: Settings;
  /** The time of the first frame, and the seconds that the frames cover. */
  from: number;
  duration: number;
  fps: number;
  /** No frame depends on a report later than itself. */
  causal: boolean;
}

/**
 * What a viewer would see of a history at normal speed, by the same tracker, planner, codec and sampler, with no
 * waiting. Viewer time is traffic time. A frame's targets belong to the plan, and change when the next is asked for.
 */
export async function* labelFrames(
  history: History,
  { settings, from, duration, fps, causal }: FrameOptions,
): AsyncGenerator<Frame> {
  const playhead = new Playhead(history, from, { causal });
  const planner = new Planner();
  const plan = new Plan();
  planner.configure(settings);

  async function step(now: number, delay: number) {
    await playhead.moveTo(now, 1);
    const selection = tracksInView(playhead.traffic, settings, LIVE_CLOCK, now);
    const sent = planner.step({ ...stepTimes(now, delay), clock: LIVE_CLOCK, selection });
    const { update } = decodeServerMessage(encodeServerMessage({ update: sent }));
    if (update) plan.receive(update);
    plan.advance(now);
  }

  await step(from, 0);
  // 0.07 x 100 is a little over 7 in floating point.
  const count = Math.ceil(duration * fps - 1e-9);
  for (let frame = 0, steps = 1; frame < count; frame++) {
    const time = from + frame / fps;
    for (let now; (now = from + steps * STEP_S) <= time; steps++) await step(now, COMMIT_DELAY_S);
    const drawn = plan.advance(time);
    yield sampleFrame(plan, drawn, followedView(plan, drawn, settings.view));
  }
}
