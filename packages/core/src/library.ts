/** The package's public entry. Whatever is exported here must keep working in every later release. */
export { labelTimeline } from './temporal/label-timeline.ts';
export type { Interval, Timeline, TimelineLabeling, TimelineOptions } from './temporal/timeline.ts';
export { minimizeOverlap, type OverlapLabeling, type OverlapOptions } from './overlap/minimize-overlap.ts';
export type { OverlapSite } from './overlap/sites.ts';
export { labelPanorama } from './panorama/label-panorama.ts';
export type { PanoramaLabel, PanoramaLabeling, PanoramaOptions, PanoramaSite } from './panorama/label-panorama.ts';
export { labelRotation, type RotationLabeling, type RotationOptions } from './rotation/label-rotation.ts';
export type { RotationSite } from './rotation/conflicts.ts';
