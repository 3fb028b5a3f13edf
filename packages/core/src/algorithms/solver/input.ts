/** Validates the library's input. Each error says where the fault is, what was expected and what arrived. */

function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 40));
  if (Array.isArray(value)) return `an array of ${value.length}`;
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'bigint') return `${value}n`;
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

export const malformed = (name: string, expected: string, value: unknown) =>
  new TypeError(`Malformed input: ${name} must be ${expected}, but is ${describe(value)}`);

export const tooLarge = (method: string, reason: string) =>
  new RangeError(`The instance is too large for method '${method}': ${reason}`);

export function checkObject(value: unknown, name: string): Record<string, unknown> {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) throw malformed(name, 'an object', value);
  return value as Record<string, unknown>;
}

/** Calls `read` on each item of an array, holes included, with the name by which an error should refer to it. */
export function checkList<Item>(value: unknown, name: string, read: (item: unknown, name: string) => Item): Item[] {
  if (!Array.isArray(value)) throw malformed(name, 'an array', value);
  return Array.from(value, (item, i) => read(item, `${name}[${i}]`));
}

export function checkFinite(value: unknown, name: string): number {
  if (typeof value !== 'number' || !Number.isFinite(value)) throw malformed(name, 'a finite number', value);
  return value;
}

export function checkPositive(value: unknown, name: string): number {
  const number = checkFinite(value, name);
  if (number <= 0) throw malformed(name, 'a positive number', value);
  return number;
}

export function checkNotNegative(value: unknown, name: string): number {
  const number = checkFinite(value, name);
  if (number < 0) throw malformed(name, 'zero or more', value);
  return number;
}

/** A count is a whole number from zero up, or Infinity. */
export function checkCount(value: unknown, name: string): number {
  if (typeof value !== 'number' || Math.floor(value) !== value || value < 0)
    throw malformed(name, 'a whole number of at least 0', value);
  return value;
}

export function checkChoice<Choice extends string>(value: unknown, name: string, choices: readonly Choice[]): Choice {
  const choice = choices.find((choice) => choice === value);
  if (choice === undefined) throw malformed(name, `one of '${choices.join("', '")}'`, value);
  return choice;
}

export function checkFlag(value: unknown, name: string, byDefault = false): boolean {
  if (value !== undefined && typeof value !== 'boolean') throw malformed(name, 'true or false', value);
  return value ?? byDefault;
}

export const checkWeight = (value: unknown, name: string) => (value === undefined ? 1 : checkNotNegative(value, name));

/** The solver blocks its thread, so a caller who sets no limit is not kept waiting for long. */
const DEFAULT_TIME_LIMIT_S = 30;

/** Returns the `timeLimit` option in seconds, or its default. */
export const checkTimeLimit = (value: unknown) =>
  value === undefined ? DEFAULT_TIME_LIMIT_S : value === Infinity ? Infinity : checkPositive(value, 'timeLimit');
