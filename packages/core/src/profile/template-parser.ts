/**
 * A template is one line of a data block: text with slots in braces. It has no loops and no nesting.
 *
 *     slot      = "{" [quote] source {"|" source} {":" option} [quote] ["if" condition] "}"
 *     source    = field | quote
 *     condition = ["not"] operand | operand ("=" | "!=" | "<" | "<=" | ">" | ">=") operand
 *     operand   = field [":" unit] | number | quote
 */
import { printable } from './cells.ts';
import { suggestion } from './suggestion.ts';
import { BUILT_IN_FIELDS, targetField, unitProblem, unknownFieldProblem } from './target-fields.ts';

export const TEMPLATE_LIMITS = { length: 200, slots: 12, sources: 4, cells: 64 };

export type Operand = { field: string; unit?: string } | { constant: string };

export interface SlotCondition {
  left: Operand;
  test: 'known' | 'unknown' | '=' | '!=' | '<' | '<=' | '>' | '>=';
  right?: Operand;
}

export interface SlotFormat {
  unit?: string;
  /** The value is padded to this many cells, and text is cut to them. */
  width?: number;
  padding?: 'zeros' | 'before';
  decimals?: number;
  maxCells?: number;
  /** The slot takes its room, and keeps its line, even while it has no value. */
  keep?: boolean;
}

export interface Slot extends SlotFormat {
  prefix: string;
  /** The first source that has a value is shown. */
  sources: Operand[];
  suffix: string;
  condition?: SlotCondition;
}

/** The gap is the white space before a part, which is dropped if nothing is shown on one side of it. */
export type TemplatePart = { gap: string } & ({ text: string } | { slot: Slot });

/** The message says what is wrong, and at which character. */
class TemplateError extends Error {}

const TOKENS = {
  gap: /\s+/y,
  text: /(?:[^\s{}]|\{\{|\}\})+/y,
  open: /\{/y,
  close: /\s*\}/y,
  quote: /\s*'((?:[^']|'')*)'/y,
  field: /\s*(?!(?:if|not)[\s}])(\p{L}[\p{L}\p{M}\p{N}_-]*)/uy,
  number: /\s*([+-]?\d+(?:\.\d+)?)/y,
  or: /\s*\|/y,
  option: /\s*:\s*(max=\w*|>?[\w./]*)/y,
  if: /\s*if(?=[\s}])/y,
  not: /\s*not(?=[\s}])/y,
  comparison: /\s*(!=|<=|>=|=|<|>)/y,
};

class Scanner {
  at = 0;
  constructor(readonly source: string) {}

  /** Takes the token if it is next, and returns its content. */
  take(token: keyof typeof TOKENS): string | undefined {
    const pattern = TOKENS[token];
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.source);
    if (!match) return undefined;
    this.at = pattern.lastIndex;
    const content = match.at(-1) ?? '';
    return token === 'quote' ? printable(content.replaceAll("''", "'")) : content;
  }

  fail(cause: string, at = this.at): never {
    throw new TemplateError(`${cause} (at character ${at + 1} of ${JSON.stringify(this.source)})`);
  }

  expected(what: string): never {
    const rest = this.source.slice(this.at).trimStart();
    const found = rest ? `found "${[...rest][0]}"` : 'the line ends';
    return this.fail(`expected ${what}, but ${found}`, this.source.length - rest.length);
  }
}

export function parseTemplate(source: string): TemplatePart[] {
  if (source.length > TEMPLATE_LIMITS.length)
    throw new TemplateError(`a line has at most ${TEMPLATE_LIMITS.length} characters, and this has ${source.length}`);
  const scanner = new Scanner(source);
  const parts: TemplatePart[] = [];
  let slots = 0;
  for (;;) {
    const gap = ' '.repeat(scanner.take('gap')?.length ?? 0);
    if (scanner.at === source.length) return parts;
    const text = scanner.take('text');
    if (text !== undefined) parts.push({ gap, text: printable(text.replace(/([{}])\1/g, '$1')) });
    else if (!scanner.take('open')) scanner.fail('"}" closes nothing: write }} for the brace itself');
    else if (++slots > TEMPLATE_LIMITS.slots) scanner.fail(`a line has at most ${TEMPLATE_LIMITS.slots} fields`);
    else parts.push({ gap, slot: parseSlot(scanner) });
  }
}

function parseSlot(scanner: Scanner): Slot {
  const first = parseSource(scanner);
  const afterPrefix = 'constant' in first ? scanner.take('field') : undefined;
  const slot: Slot =
    'constant' in first && afterPrefix
      ? { prefix: first.constant, sources: [{ field: afterPrefix }], suffix: '' }
      : { prefix: '', sources: [first], suffix: '' };
  while (scanner.take('or'))
    if (slot.sources.push(parseSource(scanner)) > TEMPLATE_LIMITS.sources)
      scanner.fail(`"|" joins at most ${TEMPLATE_LIMITS.sources} fields`);
  for (let option; (option = scanner.take('option')) !== undefined;)
    Object.assign(slot, parseOption(scanner, option, fieldsIn(slot.sources)));
  slot.suffix = scanner.take('quote') ?? '';
  if (scanner.take('if')) slot.condition = parseCondition(scanner);
  return scanner.take('close') ? slot : scanner.expected('"}"');
}

function parseSource(scanner: Scanner): Operand {
  const constant = scanner.take('quote');
  if (constant !== undefined) return { constant };
  return { field: scanner.take('field') ?? scanner.expected("a field's name or 'text'") };
}

function parseOption(scanner: Scanner, option: string, fields: string[]): SlotFormat {
  const fail = (cause: string) => scanner.fail(cause, scanner.at - option.length);
  const cells = (digits: string) =>
    Number(digits) >= 1 && Number(digits) <= TEMPLATE_LIMITS.cells && /^\d+$/.test(digits)
      ? Number(digits)
      : fail(`a width is from 1 to ${TEMPLATE_LIMITS.cells}`);
  if (option === 'keep') return { keep: true };
  if (option.startsWith('max=')) return { maxCells: cells(option.slice(4)) };
  const [, sign, width, decimals] = /^(?:([>0]?)(\d+))?(?:\.(\d))?$/.exec(option) ?? [];
  if (width || decimals)
    return {
      ...(width && { width: cells(width), padding: sign ? (sign === '0' ? 'zeros' : 'before') : undefined }),
      ...(decimals && { decimals: Number(decimals) }),
    };
  const measured = fields.filter((field) => targetField(field).units);
  if (measured.length === 0) {
    const [name = 'text'] = fields;
    const meant = suggestion(
      name,
      BUILT_IN_FIELDS.filter((field) => !unitProblem(field, option)),
    );
    fail(`${name} has no unit or format "${option}": ${meant ?? 'try 6, >6, 03, .1, max=10 or keep'}`);
  }
  const problem = measured.map((field) => unitProblem(field, option)).find(Boolean);
  return problem ? fail(problem) : { unit: option };
}

function parseCondition(scanner: Scanner): SlotCondition {
  if (scanner.take('not')) return { test: 'unknown', left: parseOperand(scanner) };
  const left = parseOperand(scanner);
  const test = scanner.take('comparison') as SlotCondition['test'] | undefined;
  return test ? { left, test, right: parseOperand(scanner) } : { left, test: 'known' };
}

function parseOperand(scanner: Scanner): Operand {
  const constant = scanner.take('number') ?? scanner.take('quote');
  if (constant !== undefined) return { constant };
  const field = scanner.take('field') ?? scanner.expected("a field's name, a number or 'text'");
  const unit = scanner.take('option');
  const problem = unit !== undefined && unitProblem(field, unit);
  return problem ? scanner.fail(problem, scanner.at - unit.length) : { field, unit };
}

const fieldsIn = (operands: (Operand | undefined)[]) =>
  operands.flatMap((operand) => (operand && 'field' in operand ? operand.field : []));

/** Returns what is wrong with a template. Without `ownFields`, any name may be that of an own field. */
export function templateProblem(source: string, ownFields?: string[]): string | undefined {
  try {
    const slots = parseTemplate(source).flatMap((part) => ('slot' in part ? part.slot : []));
    const names = slots.flatMap(({ sources, condition }) => fieldsIn([...sources, condition?.left, condition?.right]));
    return ownFields && names.map((name) => unknownFieldProblem(name, ownFields)).find(Boolean);
  } catch (error) {
    if (error instanceof TemplateError) return error.message;
    throw error;
  }
}
