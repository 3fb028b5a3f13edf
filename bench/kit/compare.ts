import { type LabelerOptions, publicFrame, type PublicFrame, ROOMY_LABELS } from '@datablock/core';
import { MemoryHistory } from '@datablock/history';
import { labelFrames } from '@datablock/session';
import { reactiveLabeler } from './rival.ts';
import type { Scene } from './scenes.ts';
import { score, type Score } from './score.ts';

/** At two frames a second, no glide is counted as two moves. */
const FPS = 2;
const SHORT_HEIGHT_PX = 16;

/** Returns the scene with labels that keep off symbols, and that may be short, have long leaders, or both. */
export function withFreedom(scene: Scene, { short = true, long = true } = {}): Scene {
  const { labelSize } = scene.settings;
  const shortSize = labelSize && { w: labelSize.w, h: SHORT_HEIGHT_PX };
  const declutterLeader = long ? ROOMY_LABELS.declutterLeader : undefined;
  return {
    ...scene,
    settings: { ...scene.settings, symbols: 'avoid', shortLabels: short, shortSize, declutterLeader },
  };
}

/** Labels a scene as on a live feed. */
export async function plannedFrames(scene: Scene, labeler?: Partial<LabelerOptions>): Promise<PublicFrame[]> {
  const frames = [];
  for await (const frame of labelFrames(new MemoryHistory(scene.reports), {
    ...scene,
    fps: FPS,
    causal: true,
    labeler,
  }))
    frames.push(publicFrame(frame, frame.time, scene.settings));
  return frames;
}

/** Labels the same frames by the rival. The scene must give every label one size. */
export function reactiveFrames({ settings }: Scene, frames: PublicFrame[]): PublicFrame[] {
  const { labelSize, shortSize, shortLabels, declutterLeader, leader } = settings;
  const sizes = [labelSize, shortLabels && shortSize].filter((size) => !!size);
  return frames.map(reactiveLabeler({ ...settings, leader: declutterLeader ?? leader, sizesOf: () => sizes }));
}

/** Every run of a scene is scored on the same targets, those that even a long leader keeps on the screen. */
export const scoreOf = ({ settings }: Scene, frames: PublicFrame[]): Score =>
  score(frames, FPS, { ...settings, leader: ROOMY_LABELS.declutterLeader });
