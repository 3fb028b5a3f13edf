export * from './alerts/alerts.ts';
export { type AlertLimits, canAlert, limitsOf, longestReach } from './alerts/cpa.ts';
export * from './alerts/watch-rules.ts';
export * from './alerts/watcher.ts';
export * from './algorithms/rotation/active-ranges.ts';
export { checkNotNegative, checkObject, checkPositive, malformed } from './algorithms/solver/input.ts';
export * from './frame-labeler/create-labeler.ts';
export * from './geometry/box.ts';
export * from './geometry/chart.ts';
export * from './geometry/grid-index.ts';
export * from './geometry/mercator.ts';
export * from './geometry/path.ts';
export * from './geometry/relative-motion.ts';
export * from './geometry/viewport.ts';
export { RING_PX } from './labeler/candidates.ts';
export * from './labeler/label.ts';
export * from './labeler/labeler.ts';
export * from './labeler/placement.ts';
export * from './labeler/options.ts';
export * from './labeler/visibility.ts';
export type * from './labeler/window.ts';
export * from './plan/clock.ts';
export * from './plan/frame.ts';
export * from './plan/profile-settings.ts';
export * from './plan/settings.ts';
export * from './plan/step.ts';
export { widthInCells } from './profile/cells.ts';
export * from './profile/choices.ts';
export * from './profile/data-block.ts';
export * from './profile/geojson.ts';
export * from './profile/priority.ts';
// The schema has an entry of its own, `profile-schema`, so that only those who validate load zod.
export type { LayerSpec, Profile, ProfileProblem } from './profile/schema.ts';
export * from './profile/target-fields.ts';
export { templateProblem } from './profile/template-parser.ts';
export * from './profile/when.ts';
export * from './random.ts';
export * from './tower/live-layout.ts';
export * from './tower/sighting.ts';
export * from './steps.ts';
export { EditTable } from './tracking/edits.ts';
export * from './tracking/live-traffic.ts';
export * from './tracking/own-fields.ts';
export { positionAt, predictedPath } from './tracking/prediction.ts';
export * from './tracking/replay-traffic.ts';
export * from './tracking/report-fields.ts';
export * from './tracking/report.ts';
export * from './tracking/search.ts';
export type { TrackChanges } from './tracking/track-index.ts';
export { TrackReplica } from './tracking/track-replica.ts';
export * from './tracking/track.ts';
export { Tracker } from './tracking/tracker.ts';
export {
  DEFAULT_EXPIRY,
  type Expiry,
  gateRadius,
  longestStay,
  MAX_OLD_TARGETS,
  MAX_SILENCE_S,
} from './tracking/tuning.ts';
export * from './units.ts';
