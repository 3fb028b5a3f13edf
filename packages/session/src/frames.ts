import {
  type Expiry,
  type Frame,
  type LabelerOptions,
  LIVE_CLOCK,
  type LookUp,
  sampleFrame,
  type Settings,
} from '@datablock/core';
import type { History } from '@datablock/history';
import { decodeServerMessage, encodeServerMessage, followedView, Plan } from '@datablock/proto';
import { Planner } from './planner/planner.ts';
import { StepLoop } from './planner/step-loop.ts';
import { Playhead } from './playback/playhead.ts';

export interface FrameOptions {
  settings: Settings;
  /** The time of the first frame, and the seconds that the frames cover. */
  from: number;
  duration: number;
  fps: number;
  /** No frame depends on a report later than itself. */
  causal: boolean;
  expiry?: Expiry;
  lookUp?: LookUp;
  labeler?: Partial<LabelerOptions>;
}

/**
 * What a viewer would see of a history at normal speed, by the same tracker, planner, codec and sampler, with no
 * waiting. Viewer time is traffic time. A frame's targets belong to the plan, and change when the next is asked for.
 */
export async function* labelFrames(
  history: History,
  { settings, from, duration, fps, causal, expiry, lookUp, labeler }: FrameOptions,
): AsyncGenerator<Frame> {
  const playhead = new Playhead(history, from, { causal, expiry, lookUp });
  const loop = new StepLoop(new Planner(labeler));
  const plan = new Plan();
  loop.configure(settings);

  async function step(times: ReturnType<typeof loop.begin>) {
    await playhead.moveTo(times.now, 1);
    const { update } = decodeServerMessage(
      encodeServerMessage({ update: loop.plan(times, playhead.traffic, LIVE_CLOCK) }),
    );
    if (update) plan.receive(update);
    plan.advance(times.now);
  }

  await step(loop.begin(from, 'reply'));
  // The margin absorbs rounding: 0.07 x 100 is a little over 7 in floating point.
  const count = Math.ceil(duration * fps - 1e-9);
  for (let frame = 0; frame < count; frame++) {
    const time = from + frame / fps;
    for (const times of loop.stepsUntil(time)) await step(times);
    const drawn = plan.advance(time);
    yield sampleFrame(plan, drawn, followedView(plan, drawn, settings.view));
  }
}
