export * from './frames.ts';
export * from './history.ts';
export * from './memory-history.ts';
export { openingOf } from './player.ts';
export { type AsyncPlanner, openLocalPlanner } from './planning.ts';
export * from './session.ts';
export type * from './stage.ts';
