export type { SessionContext } from './context.ts';
export * from './frames.ts';
export { type AsyncPlanner, openLocalPlanner } from './planner/async-planner.ts';
export { Planner } from './planner/planner.ts';
export * from './planner/tracks-in-view.ts';
export { lookBack } from './playback/look-back.ts';
export { initialPlayback } from './playback/player.ts';
export { redactSourceName } from './redact.ts';
export * from './session.ts';
