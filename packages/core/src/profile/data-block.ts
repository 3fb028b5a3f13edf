/** A data block is a label's text. The first of the label rules that matches a target decides how it looks. */
import { type Identity, type Kind, KINDS, type TargetState } from '../tracking/report.ts';
import type { ViewerUnits } from './target-fields.ts';
import { compileTemplate, type FieldSpan, type FilledText, type Template } from './template.ts';
import { type Matcher, matcherOf, type When } from './when.ts';

export const DETAILS = ['name', 'standard', 'full'] as const;
// prettier-ignore
export const SYMBOL_NAMES = [
  'aircraft', 'jet', 'heavy', 'turboprop', 'light', 'helicopter', 'glider', 'balloon', 'vessel', 'vehicle',
  'circle', 'square', 'diamond', 'triangle',
] as const;

export interface LabelRule {
  /** The legend shows a rule that has a name and a colour. */
  name?: string;
  when?: When;
  /** A rule without lines keeps the built-in ones. */
  lines?: string[];
  /** The label shrinks to these lines in a crowd, or else to its first. */
  short?: string[];
  color?: string;
  symbol?: (typeof SYMBOL_NAMES)[number];
  /** A label takes the room of any with a lower priority. The default is 0. */
  priority?: number;
}

export interface DataBlockStyle extends ViewerUnits {
  detail: (typeof DETAILS)[number];
  /** The font size, in pixels. */
  textSize: number;
  /** The rules of the profile, or of the viewer's own draft, come before the built-in ones. */
  rules?: LabelRule[];
}

/** The font B612 Mono has this character advance and line pitch, as shares of the font size. */
export const CELL_EM = 0.65;
export const LINE_EM = 1.2;
export const BLOCK_PADDING_PX = 2;

/** The built-in label of a kind is the name; the level, trend and speed; and in full detail the type and destination. */
export function builtInLines(kind: Kind, style: DataBlockStyle, isOld = false): string[] {
  const speedCells = kind === 'vessel' || (kind === 'aircraft' && style.speedUnit === 'kmh') ? 4 : 3;
  const level = kind === 'aircraft' ? `{altitude:>${style.altitudeUnit === 'fl' ? 3 : 5}}{trend}` : '';
  // The second line is kept even before a speed is known, so that the label does not grow at the second fix.
  const motion = isOld ? '{lastHeard} ago' : `${level}{speed:${speedCells}:keep}`;
  return ['{name} {emergencyTag}', motion, ...(style.detail === 'full' ? ['{typeAndDestination}'] : [])];
}

/** These rules are the default profile. The last of them matches every target. */
const builtInRules = (style: DataBlockStyle): LabelRule[] => [
  { when: { lastHeard: { min: 0 } }, lines: builtInLines('vehicle', style, true) },
  ...KINDS.map((kind): LabelRule => ({ when: kind === 'vehicle' ? {} : { kind }, lines: builtInLines(kind, style) })),
];

interface CompiledRule {
  rule: LabelRule;
  matches: Matcher;
  lines?: Template[];
  short?: Template[];
}

const compiledStyles = new WeakMap<DataBlockStyle, { own: CompiledRule[]; builtIn: CompiledRule[] }>();

function compiledRulesOf(style: DataBlockStyle) {
  let compiled = compiledStyles.get(style);
  if (compiled) return compiled;
  const templates = (lines?: string[]) => lines?.map((line) => compileTemplate(line, style));
  const compile = (rule: LabelRule) => ({
    rule,
    matches: matcherOf(rule.when),
    lines: templates(rule.lines),
    short: templates(rule.short),
  });
  compiled = { own: (style.rules ?? []).map(compile), builtIn: builtInRules(style).map(compile) };
  compiledStyles.set(style, compiled);
  return compiled;
}

function firstMatch(rules: CompiledRule[], identity: Identity, state: TargetState): CompiledRule | undefined {
  for (const rule of rules) if (rule.matches(identity, state)) return rule;
  return undefined;
}

/** Returns the profile's rule for a target, if it has one. */
export const labelRuleOf = (identity: Identity, state: TargetState, style: DataBlockStyle): LabelRule | undefined =>
  style.rules && firstMatch(compiledRulesOf(style).own, identity, state)?.rule;

type BlockLine = FilledText & { spans?: FieldSpan[] };

/** A block always has a line, and its short form is never the larger in width or in height. */
export interface DataBlock {
  rule: LabelRule | undefined;
  lines: BlockLine[];
  short: BlockLine[];
}

export function dataBlockOf(
  identity: Identity,
  state: TargetState,
  style: DataBlockStyle,
  withSpans = false,
): DataBlock {
  const { own, builtIn } = compiledRulesOf(style);
  const chosen = firstMatch(own, identity, state);
  const fill = (templates: Template[] = []) => {
    const lines: BlockLine[] = [];
    for (const template of templates) {
      const spans = withSpans ? [] : undefined;
      const line = template(identity, state, spans);
      if (line) lines.push(spans ? { ...line, spans } : line);
    }
    return lines;
  };
  let lines = fill(chosen?.lines ?? firstMatch(builtIn, identity, state)?.lines);
  if (lines.length === 0) lines = fill(builtIn[0].lines?.slice(0, 1));
  const ownShort = chosen?.short && fill(chosen.short).slice(0, lines.length);
  const short = ownShort?.length ? ownShort : [lines[0]];
  return { rule: chosen?.rule, lines: style.detail === 'name' ? short : lines, short };
}

function cellsOf(lines: BlockLine[]): number {
  let widest = 1;
  for (const { cells } of lines) widest = Math.max(widest, cells);
  return widest;
}

export function sizeOfBlock({ lines, short }: DataBlock, { textSize }: DataBlockStyle, isShort = false) {
  const cells = Math.max(cellsOf(short), isShort ? 0 : cellsOf(lines));
  return {
    w: Math.ceil(cells * CELL_EM * textSize) + 2 * BLOCK_PADDING_PX,
    h: Math.ceil((isShort ? short : lines).length * LINE_EM * textSize) + 2 * BLOCK_PADDING_PX,
  };
}

export const dataBlockLines = (identity: Identity, state: TargetState, style: DataBlockStyle, isShort = false) =>
  dataBlockOf(identity, state, style)[isShort ? 'short' : 'lines'].map(({ text }) => text);

export const dataBlockSize = (identity: Identity, state: TargetState, style: DataBlockStyle, isShort = false) =>
  sizeOfBlock(dataBlockOf(identity, state, style), style, isShort);
