/** A template is compiled once, and then filled in for each target. A value is only ever text: nothing parses it. */

import type { Identity, OwnValue, TargetState } from '../tracking/report.ts';
import { cutToCells, printable, widthInCells } from './cells.ts';
import { numberIn, readerIn, targetField, type ViewerUnits } from './target-fields.ts';
import {
  type Operand,
  parseTemplate,
  type Slot,
  type SlotCondition,
  type SlotFormat,
  TEMPLATE_LIMITS,
} from './template-parser.ts';

/** A number of the user's own gets this much room, and any text is cut to that much, unless a width is given. */
const OWN_NUMBER_CELLS = 6;
const TEXT_CELLS = 32;

/** The cells include room for longer numbers, so that a change of number does not change them. */
export interface FilledText {
  text: string;
  cells: number;
}

/** A field's value is shown in these cells of its line. */
export interface FieldSpan {
  field: string;
  start: number;
  end: number;
}

/** A line whose slots are all empty gives undefined. The places of its fields are added to `spans`. */
export type Template = (identity: Identity, state: TargetState, spans?: FieldSpan[]) => FilledText | undefined;

type Filler = (identity: Identity, state: TargetState) => FilledText | undefined;

export function compileTemplate(source: string, units: ViewerUnits): Template {
  const parts = parseTemplate(source).map((part) => {
    if ('slot' in part) {
      const field = part.slot.sources.find((source) => 'field' in source)?.field;
      return { gap: part.gap, isSlot: true, field, fill: compileSlot(part.slot, units) };
    }
    const filled = { text: part.text, cells: widthInCells(part.text) };
    return { gap: part.gap, isSlot: false, field: undefined, fill: () => filled };
  });
  const isPlainText = parts.length > 0 && !parts.some(({ isSlot }) => isSlot);

  return (identity, state, spans) => {
    let text = '';
    let cells = 0;
    let hasValue = isPlainText;
    // Of the gaps around parts that show nothing, the first stays. A hidden part may still take room.
    let gap = '';
    let gapCells = 0;
    let hasRoom = false;
    for (const part of parts) {
      const isFirst = part === parts[0];
      if (text || isFirst) gap ||= part.gap;
      if (hasRoom || isFirst) gapCells ||= part.gap.length;
      const filled = part.fill(identity, state);
      if (!filled) continue;
      cells += gapCells + filled.cells;
      gapCells = 0;
      hasRoom = true;
      if (!filled.text) continue;
      text += gap + filled.text;
      gap = '';
      hasValue ||= part.isSlot;
      if (spans && part.field) {
        const end = widthInCells(text);
        spans.push({ field: part.field, start: end - widthInCells(filled.text), end });
      }
    }
    if (!hasValue) return undefined;
    const max = TEMPLATE_LIMITS.cells;
    return cells > max ? { text: cutToCells(text, max), cells: max } : { text, cells };
  };
}

function compileSlot(slot: Slot, units: ViewerUnits): Filler {
  const { prefix, suffix, keep, width = 1 } = slot;
  const sources = slot.sources.map((source) => compileSource(source, slot, units));
  const condition = slot.condition && compileCondition(slot.condition);
  const affixCells = widthInCells(prefix + suffix);
  const blank = keep ? { text: ' '.repeat(width + affixCells), cells: width + affixCells } : undefined;
  return (identity, state) => {
    const verdict = condition?.(identity, state) ?? 'show';
    if (verdict === 'hide') return blank;
    for (const source of sources) {
      const value = source(identity, state);
      if (!value) continue;
      const cells = value.cells + affixCells;
      if (verdict === 'reserve') return { text: blank?.text ?? '', cells: Math.max(cells, blank?.cells ?? 0) };
      return affixCells ? { text: prefix + value.text + suffix, cells } : value;
    }
    return blank;
  };
}

function compileSource(source: Operand, format: SlotFormat, units: ViewerUnits): Filler {
  const { width } = format;
  const textFormat: SlotFormat = format.padding === 'zeros' ? { width, padding: 'before' } : format;
  if ('constant' in source) {
    const text = cutToCells(source.constant, format.maxCells ?? width ?? Infinity);
    const filled = padded(text, 0, textFormat);
    return () => filled;
  }
  const field = targetField(source.field);
  const maxCells = format.maxCells ?? width ?? field.maxCells ?? TEXT_CELLS;
  return (identity, state) => {
    const value = field.read(identity, state);
    if (value === undefined || value === '') return undefined;
    const { kind } = identity;
    const unit = field.units?.get(format.unit ?? field.usualUnit?.(kind, units) ?? '');
    const room = width ?? unit?.cells(kind);
    const standIn = field.text?.(identity, state);
    if (standIn !== undefined) return padded(standIn, room ?? 0, textFormat);
    if (unit && typeof value === 'number') {
      const text = numeral(unit.convert(value, kind), format.decimals, unit.decimals(kind), room ?? 0);
      const cells = width ?? unit.cells(kind) + (format.decimals ? format.decimals + 1 : 0);
      return padded(unit.hasLeadingZeros ? text.padStart(unit.cells(kind), '0') : text, cells, format);
    }
    // Text that is made of digits, such as a squawk, is a number only to a template that formats it as one.
    const isFormatted = format.decimals !== undefined || format.padding === 'zeros';
    const number = typeof value === 'number' || isFormatted ? numberIn(value) : NaN;
    if (Number.isNaN(number)) return padded(cutToCells(printable(String(value)), maxCells), 0, textFormat);
    const cells = room ?? OWN_NUMBER_CELLS + (format.decimals ?? 0);
    const text = numeral(number, format.decimals, cells, cells);
    return padded(format.decimals === undefined ? String(Number(text)) : text, cells, format);
  };
}

/** Unless `decimals` is given, a number drops those of its `usual` decimals that do not fit. It never loses a digit. */
function numeral(value: number, decimals: number | undefined, usual: number, cells: number): string {
  let places = decimals ?? Math.min(usual, 9);
  let text = value.toFixed(places);
  while (decimals === undefined && places > 0 && text.length > cells) text = value.toFixed(--places);
  return text.startsWith('-') && Number(text) === 0 ? text.slice(1) : text;
}

function padded(text: string, room: number, { width = 0, padding }: SlotFormat): FilledText {
  const used = widthInCells(text);
  const cells = Math.max(used, room, width);
  if (used >= width) return { text, cells };
  if (padding === 'zeros') return { text: text.replace(/^-?/, (sign) => sign + '0'.repeat(width - used)), cells };
  const spaces = ' '.repeat(width - used);
  return { text: padding === 'before' ? spaces + text : text + spaces, cells };
}

const COMPARISONS: Record<string, (a: OwnValue, b: OwnValue) => boolean> = {
  '=': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

/** A slot that a comparison of numbers hides keeps its room, so that the label holds its size when they change. */
function compileCondition({ left, test, right = { constant: '' } }: SlotCondition) {
  const [readLeft, readRight] = [left, right].map((operand) =>
    'field' in operand ? readerIn(operand.field, operand.unit) : () => operand.constant,
  );
  return (identity: Identity, state: TargetState): 'show' | 'hide' | 'reserve' => {
    const a = readLeft(identity, state);
    if (test === 'known' || test === 'unknown')
      return (a !== undefined && a !== false && a !== '') === (test === 'known') ? 'show' : 'hide';
    const b = readRight(identity, state);
    const [x, y] = [numberIn(a), numberIn(b)];
    if (!Number.isNaN(x) && !Number.isNaN(y)) return COMPARISONS[test](x, y) ? 'show' : 'reserve';
    return (test === '=' || test === '!=') && COMPARISONS[test](String(a ?? ''), String(b ?? '')) ? 'show' : 'hide';
  };
}
