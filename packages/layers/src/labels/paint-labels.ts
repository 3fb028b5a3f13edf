import { BLOCK_PADDING_PX as PADDING_PX, type Box, clamp, type PlacedLabel, SYMBOL_PX } from '@datablock/core';
import type { Brush } from '../paint/brush.ts';
import type { Font, TextLine } from '../paint/font.ts';
import type { Rgba } from '../paint/quads.ts';

const LEADER_WIDTH_PX = 1;
/** A leader that ends this near to the text is seen to belong to it. */
const MAX_LEADER_GAP_PX = 8;
/** By default a label has whichever of these backgrounds sets off its text, so that it can be read on any map. */
const BACKGROUNDS = { light: [255, 255, 255, 200], dark: [0, 0, 0, 160] };

/** A label's text and colours. A colour that is left out follows from `color`, except that there is then no border. */
export interface LabelContent {
  text: string;
  font: Font;
  color: Rgba;
  detailColor?: Rgba | null;
  leaderColor?: Rgba | null;
  backgroundColor?: Rgba | null;
  borderColor?: Rgba | null;
}

/** A label's box in one frame, and the point to which its leader goes. */
export interface ShownLabel<Content = LabelContent> extends PlacedLabel {
  content: Content;
  x: number;
  y: number;
}

export type LabelBrush = Pick<Brush, 'line' | 'box' | 'text'>;

/** Returns the size of a label's box, and that of its first line alone if it has more. */
export function measureLabel({ text, font }: LabelContent) {
  const widths = font.lines(text).map(({ w }) => Math.ceil(w) + 2 * PADDING_PX);
  const first = { w: widths[0], h: font.pitch + 2 * PADDING_PX };
  const w = widths.reduce((a, b) => Math.max(a, b));
  return { w, h: widths.length * font.pitch + 2 * PADDING_PX, short: widths.length > 1 ? first : undefined };
}

/** Paints all leaders, and then the labels over them in their order. */
export function paintLabels(brush: LabelBrush, labels: readonly ShownLabel[]): void {
  const texts = labels.map(linesIn);
  labels.forEach((label, i) => paintLeader(brush, label, texts[i]));
  labels.forEach((label, i) => {
    const { content, left, top, w, h, opacity } = label;
    const { color, detailColor, borderColor, font } = content;
    const background = backgroundOf(content);
    if (isVisible(background)) brush.box(label, background, opacity);
    if (borderColor && isVisible(borderColor)) {
      for (const y of [top, top + h - 1]) brush.box({ left, top: y, w, h: 1 }, borderColor, opacity);
      for (const x of [left, left + w - 1]) brush.box({ left: x, top: top + 1, w: 1, h: h - 2 }, borderColor, opacity);
    }
    for (let row = 0; row < texts[i].length; row++) {
      const ink = row === 0 ? color : (detailColor ?? color);
      brush.text(texts[i][row], left + PADDING_PX, top + PADDING_PX + row * font.pitch, ink, opacity);
    }
  });
}

const isVisible = (color: Rgba) => color[3] !== 0;

function backgroundOf({ backgroundColor, color }: LabelContent): Rgba {
  const luma = 0.3 * color[0] + 0.59 * color[1] + 0.11 * color[2];
  return backgroundColor ?? (luma < 128 ? BACKGROUNDS.light : BACKGROUNDS.dark);
}

/** Returns the lines that the box has room for, squeezed to its width. A short label's box holds only the first. */
function linesIn({ content: { text, font }, w, h }: ShownLabel): readonly TextLine[] {
  const [all, room] = [font.lines(text), w - 2 * PADDING_PX];
  const count = Math.max(Math.round((h - PADDING_PX) / font.pitch), 0);
  const lines = count < all.length ? all.slice(0, count) : all;
  for (const line of lines) if (line.w > room) return lines.map(({ text }) => font.line(text, room));
  return lines;
}

function paintLeader(brush: LabelBrush, label: ShownLabel, lines: readonly TextLine[]): void {
  const { content, x, y, opacity } = label;
  const color = content.leaderColor ?? content.color;
  const endX = clamp(x, label.left, label.left + label.w);
  const endY = clamp(y, label.top, label.top + label.h);
  const onSymbol = SYMBOL_PX / 2 / Math.sqrt((endX - x) ** 2 + (endY - y) ** 2);
  if (onSymbol >= 1 || !isVisible(color)) return;
  brush.line(x + (endX - x) * onSymbol, y + (endY - y) * onSymbol, endX, endY, LEADER_WIDTH_PX, color, opacity);
  if (isVisible(backgroundOf(content))) return;
  // The plan keeps the straight way to the box clear of other labels, so a leader bends towards the text only inside it.
  const text = nearestText(label, lines, endX, endY);
  if (Math.abs(text.x - endX) + Math.abs(text.y - endY) > MAX_LEADER_GAP_PX)
    brush.line(endX, endY, text.x, text.y, LEADER_WIDTH_PX, color, opacity);
}

/** Finds the point of a label's text nearest to x and y, since a short line leaves a corner empty. */
function nearestText(box: Box, lines: readonly TextLine[], x: number, y: number) {
  const nearest = { x, y };
  let least = Infinity;
  for (let row = 0; row < lines.length; row++) {
    const { w, font } = lines[row];
    const top = box.top + PADDING_PX + row * font.pitch;
    const lineX = clamp(x, box.left + PADDING_PX - 1, box.left + PADDING_PX + w + 1);
    const lineY = clamp(y, top, top + font.pitch);
    const distance = (lineX - x) ** 2 + (lineY - y) ** 2;
    if (w === 0 || distance >= least) continue;
    least = distance;
    nearest.x = lineX;
    nearest.y = lineY;
  }
  return nearest;
}
