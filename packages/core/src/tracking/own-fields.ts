/** Own fields are those that a user's profile adds to the built-in ones. This file has their rules and limits. */
import { LOOKED_UP_FIELDS, RECORDED_FIELDS, REPORT_FIELDS } from './report-fields.ts';
import type { Edit, OwnChanges, OwnFields, OwnValue } from './report.ts';

/** A target has at most so many own fields, and a name or a text at most so many characters. */
export const OWN_LIMITS = { fields: 32, name: 32, text: 64 };

/** A simulated aircraft accepts these flight levels, degrees from true north, and knots of ground speed. */
const CONTROL_RANGES = {
  level: { min: 10, max: 600 },
  heading: { min: 0, max: 360 },
  speed: { min: 60, max: 700 },
};

export interface OwnFieldSpec {
  /** Without a type, a field takes any of the three. */
  type?: 'text' | 'number' | 'boolean';
  editable?: boolean;
  /** The choices and the range bind an operator's edits. A feed may report any value of the field's type. */
  choices?: readonly OwnValue[];
  min?: number;
  max?: number;
  /** Inputs have the field under this name, if not under its own. */
  column?: string;
  controls?: keyof typeof CONTROL_RANGES;
}

export type OwnFieldSpecs = Readonly<Record<string, OwnFieldSpec>>;

/** Own fields stand beside these names in routes, tables and templates, where case does not tell names apart. */
const RESERVED = new Set(
  [
    ...Object.keys(RECORDED_FIELDS),
    ...Object.values(REPORT_FIELDS).map(({ column }) => column),
    ...LOOKED_UP_FIELDS,
    ...['age', 'coasting', 'trend', 'emergencyTag', 'lastHeard', 'typeAndDestination', 'if', 'not'],
  ].map((name) => name.toLowerCase()),
);

/** Returns why a name cannot be that of an own field. A name that passes is safe as the key of a plain object. */
function nameProblem(name: string): string | undefined {
  if (!/^\p{L}[\p{L}\p{M}\p{N}_-]*$/u.test(name)) return 'a name is a letter followed by letters, digits, _ or -';
  if (name.length > OWN_LIMITS.name) return `a name has at most ${OWN_LIMITS.name} characters`;
  if (RESERVED.has(name.toLowerCase())) return `"${name}" is a built-in field; choose another name`;
  return name in Object.prototype ? `"${name}" is a reserved word; choose another name` : undefined;
}

/** Returns the first mistake in a profile's fields, with the keys that lead to it. */
export function ownFieldsProblem(specs: OwnFieldSpecs): { path: string[]; message: string } | undefined {
  const entries = Object.entries(specs);
  if (entries.length > OWN_LIMITS.fields)
    return { path: [], message: `there are ${entries.length} fields, and at most ${OWN_LIMITS.fields} are allowed` };
  for (const [i, [name, spec]] of entries.entries()) {
    const earlier = entries.slice(0, i);
    const twin = earlier.find(([other]) => other.toLowerCase() === name.toLowerCase());
    const message = nameProblem(name) ?? (twin && `"${name}" differs from "${twin[0]}" only by case`);
    if (message) return { path: [name], message };
    const rival = earlier.find(([, { controls }]) => controls && controls === spec.controls);
    const problems = {
      controls:
        spec.controls &&
        ((!spec.editable && 'a field that controls the simulator must be editable') ||
          (typeOf(spec) !== 'number' && 'a field that controls the simulator must be a number') ||
          (rival && `"${rival[0]}" already controls the ${spec.controls}`)),
      type: (spec.min ?? spec.max) !== undefined && typeOf(spec) !== 'number' && 'only a number has a min or a max',
      max: (spec.min ?? -Infinity) > (spec.max ?? Infinity) && 'max is less than min',
      choices: spec.choices?.map((choice) => ownValueProblem(choice, spec)).find(Boolean),
    };
    for (const [key, message] of Object.entries(problems)) if (message) return { path: [name, key], message };
  }
  return undefined;
}

const typeOf = ({ type, controls, min, max }: OwnFieldSpec) =>
  type ?? ((controls ?? min ?? max) === undefined ? undefined : 'number');

const EXPECTED = { text: 'text', number: 'a number', boolean: 'true or false', any: 'text, a number, true or false' };

/** Says what kind of value a field takes, as in "expected a number". */
export const expectedOf = (spec: OwnFieldSpec) => EXPECTED[typeOf(spec) ?? 'any'];

const isOwnValue = (value: unknown): value is OwnValue =>
  typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value);

export function hasTypeOf(value: unknown, spec: OwnFieldSpec): value is OwnValue {
  const type = typeOf(spec);
  return isOwnValue(value) && (!type || typeof value === (type === 'text' ? 'string' : type));
}

/** These characters would break a line or reverse the text around them. */
export const CONTROL_CHARACTERS = /[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069]+/gu;

/** Returns why an operator may not give a field this value. */
export function ownValueProblem(value: unknown, spec: OwnFieldSpec): string | undefined {
  const shown = JSON.stringify(value).slice(0, OWN_LIMITS.text);
  if (!hasTypeOf(value, spec)) return `${shown} is not ${expectedOf(spec)}`;
  if (spec.choices && !spec.choices.includes(value)) return `${shown} is not one of ${spec.choices.join(', ')}`;
  if (typeof value === 'string') {
    if ([...value].length > OWN_LIMITS.text) return `the text is longer than ${OWN_LIMITS.text} characters`;
    return value.search(CONTROL_CHARACTERS) >= 0 ? 'the text has a control character' : undefined;
  }
  for (const { min = -Infinity, max = Infinity } of [spec, spec.controls ? CONTROL_RANGES[spec.controls] : {}]) {
    if (Number(value) < min) return `${shown} is less than ${min}`;
    if (Number(value) > max) return `${shown} is more than ${max}`;
  }
  return undefined;
}

/** Without a type, only this is read as a number, so that a code such as 007 or 1E5 and a long serial stay text. */
const PLAIN_NUMBER = /^-?(0|[1-9]\d{0,14})(\.\d+)?$/;
const ANY_NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** Reads text from a cell, a URL or a text box. Blank text is null, and text that is not of the field's type stays text. */
export function parseOwnValue(raw: string, spec: OwnFieldSpec): OwnValue | null {
  const [text, type] = [raw.trim(), typeOf(spec)];
  if (text === '') return null;
  const choice = spec.choices?.find((choice) => String(choice) === text);
  if (choice !== undefined) return choice;
  if (type === 'number') return ANY_NUMBER.test(text) ? Number(text) : text;
  if (type === 'boolean') return /^(true|yes|1)$/i.test(text) || (/^(false|no|0)$/i.test(text) ? false : text);
  if (type === 'text') return text;
  return PLAIN_NUMBER.test(text) ? Number(text) : /^(true|false)$/i.test(text) ? /^t/i.test(text) : text;
}

const MAX_CHECKED_NAMES = 1000;
const goodNames = new Set<string>();

/** Tells whether a name and a value from a recording or another process are within the limits. */
function isOwnChange(name: unknown, value: unknown): boolean {
  if (typeof name !== 'string' || !(goodNames.has(name) || !nameProblem(name))) return false;
  if (goodNames.size < MAX_CHECKED_NAMES) goodNames.add(name);
  return typeof value === 'string' ? !ownValueProblem(value, {}) : value === null || isOwnValue(value);
}

/** Keeps those members of a stored object that can be own fields. */
export function validOwnChanges(stored: unknown): OwnChanges | undefined {
  if (typeof stored !== 'object' || stored === null) return undefined;
  const entries = Object.entries(stored).filter(([name, value]) => isOwnChange(name, value));
  return entries.length > 0 ? Object.fromEntries(entries.slice(0, OWN_LIMITS.fields)) : undefined;
}

/** Keeps those items of a stored list that are edits. */
export function validEdits(stored: unknown): Edit[] {
  const items = Array.isArray(stored) ? (stored as (Edit | null)[]) : [];
  const isEdit = (item: Edit | null): item is Edit =>
    !!item && isOwnChange(item.field, item.value) && Number.isFinite(item.time);
  return items.filter(isEdit).slice(0, OWN_LIMITS.fields);
}

/** Returns the same object if nothing changes. Beyond the limit, the fields that were set first make way. */
export function mergeOwn(known: OwnFields | undefined, changes: OwnChanges): OwnFields | undefined {
  let hasChanged = false;
  for (const name in changes) hasChanged ||= (changes[name] ?? undefined) !== known?.[name];
  if (!hasChanged) return known;
  const entries = Object.entries({ ...known, ...changes }).filter(([, value]) => value !== null);
  return entries.length > 0 ? (Object.fromEntries(entries.slice(-OWN_LIMITS.fields)) as OwnFields) : undefined;
}
