import { dataBlockLines, type DataBlockStyle, type PlannedTarget } from '@datablock/core';
import { type LabelPlacement, PlannedLabelLayer } from '@datablock/layers';
import type { Color } from '@deck.gl/core';
import { BLOCK_FAMILY } from './text.ts';

export const NO_COLOR: Color = [0, 0, 0, 0];

/** A data block as one frame shows it. */
export interface DrawnBlock extends LabelPlacement {
  text: string;
  color: Color;
  detailColor: Color;
  leaderColor: Color;
  backgroundColor: Color;
  borderColor: Color;
}

const ACCESSORS = {
  getPlacement: (block: DrawnBlock) => block,
  getText: (block: DrawnBlock) => block.text,
  getColor: (block: DrawnBlock) => block.color,
  getDetailColor: (block: DrawnBlock) => block.detailColor,
  getLeaderColor: (block: DrawnBlock) => block.leaderColor,
  getBackgroundColor: (block: DrawnBlock) => block.backgroundColor,
  getBorderColor: (block: DrawnBlock) => block.borderColor,
};

/** The blocks are placed already, so the layer only draws them. Later ones are on top. */
export const dataBlockLayer = (data: DrawnBlock[], { textSize }: DataBlockStyle, opacity: number) =>
  new PlannedLabelLayer({
    ...ACCESSORS,
    id: 'data blocks',
    data,
    opacity,
    fontFamily: BLOCK_FAMILY,
    getSize: textSize,
    // The canvas has no depth buffer, and without parameters luma.gl need not save and restore the context's state.
    parameters: {},
  });

type CachedText = Pick<PlannedTarget, 'identity' | 'state'> & { style: DataBlockStyle; short: boolean; text: string };

const texts = new WeakMap<PlannedTarget, CachedText>();

export function blockText(target: PlannedTarget, style: DataBlockStyle, short = false): string {
  const { identity, state } = target;
  const known = texts.get(target);
  if (known?.identity === identity && known.state === state && known.style === style && known.short === short)
    return known.text;
  const text = dataBlockLines(identity, state, style, short).join('\n').trimEnd();
  texts.set(target, { identity, state, style, short, text });
  return text;
}
