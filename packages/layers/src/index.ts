export { type LabelPlacement, PlannedLabelLayer } from './labels/planned-label-layer.ts';
export { circle, type Shape, shapeOf } from './paint/atlas.ts';
export type { Brush } from './paint/brush.ts';
export { fontOf, type TextLine } from './paint/font.ts';
export { type Paint, PaintLayer } from './paint/paint-layer.ts';
export { quadIndices } from './paint/quads.ts';
