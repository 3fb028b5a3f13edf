/** The package's public entry. Whatever is exported here must keep working in every later release. */
export { labelTimeline } from './algorithms/temporal/label-timeline.ts';
export type { Interval, Timeline, TimelineLabeling, TimelineOptions } from './algorithms/temporal/timeline.ts';
export { minimizeOverlap, type OverlapLabeling, type OverlapOptions } from './algorithms/overlap/minimize-overlap.ts';
export type { OverlapSite } from './algorithms/overlap/sites.ts';
export { labelPanorama } from './algorithms/panorama/label-panorama.ts';
export type {
  PanoramaLabel,
  PanoramaLabeling,
  PanoramaOptions,
  PanoramaSite,
} from './algorithms/panorama/label-panorama.ts';
export { labelRotation, type RotationLabeling, type RotationOptions } from './algorithms/rotation/label-rotation.ts';
export type { RotationSite } from './algorithms/rotation/conflicts.ts';
