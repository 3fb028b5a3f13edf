/** This one schema validates a profile, gives its type, and is shipped as the JSON Schema that editors complete from. */
import * as z from 'zod';
import { MAX_ZOOM } from '../geometry/viewport.ts';
import { OWN_LIMITS, ownFieldsProblem } from '../tracking/own-fields.ts';
import { KINDS } from '../tracking/report.ts';
import { FOOT, NAUTICAL_MILE } from '../units.ts';
import { DISTANCE_UNITS, RADIUS_UNITS, RULE_LIMITS, SETTING_RANGES, THEMES, TRAILS } from './choices.ts';
import { SYMBOL_NAMES } from './data-block.ts';
import { MAX_PRIORITIES, prioritiesOf } from './priority.ts';
import { suggestion } from './suggestion.ts';
import { ALTITUDE_UNITS, SPEED_SYMBOLS, unitProblem, unknownFieldProblem } from './target-fields.ts';
import { templateProblem } from './template-parser.ts';
import type { When } from './when.ts';

const LIMITS = { layers: 32, watchRules: 100, choices: 100, list: 1000, prefixes: 64, radiusKm: 5000 };

/** Every key of an object is optional unless it is in `required`. An unknown key is most likely a misspelt one. */
function objectOf<Shape extends z.ZodRawShape, Required extends z.ZodRawShape = Record<never, never>>(
  optional: Shape,
  required = {} as Required,
) {
  const keys = Object.keys({ ...required, ...optional });
  const error = ({ code, keys: unknown }: z.core.$ZodRawIssue) => {
    if (code !== 'unrecognized_keys') return undefined;
    const [key] = unknown;
    return `there is no key "${key}": ${suggestion(key, keys) ?? `the keys here are ${keys.join(', ')}`}`;
  };
  return z.strictObject({ ...required, ...z.object(optional).partial().shape }, { error });
}

const between = ([min, max]: [number, number], unit = 1) =>
  z
    .number()
    .min(Math.round(min / unit))
    .max(Math.round(max / unit));
const text = z.string().max(OWN_LIMITS.text);
const name = text.min(1);
const value = z.union([text, z.number(), z.boolean()], { error: 'expected text, a number, true or false' });
const color = z.string().regex(/^#([0-9a-fA-F]{3}){1,2}$/, 'expected a colour such as "#7fd4a0"');

const equality = [text, z.number(), z.boolean(), z.null(), z.array(value.nullable()).max(LIMITS.list)] as const;
const fieldTest = z.union(
  [
    ...equality,
    objectOf({
      min: z.number().describe('The least value that matches.'),
      max: z.number().describe('The greatest value that matches.'),
      unit: text.describe('The unit of the range, such as "fl" or "km/h". Without it, metres and metres a second.'),
      prefix: z
        .union([name, z.array(name).max(LIMITS.prefixes)])
        .describe('The value starts with this, or with any of these.'),
      not: z.union(equality).describe('The value is not this, nor any of these. With null, there is a value.'),
    }),
  ],
  { error: 'expected a value, a list of values, null, or an object such as {"min": 1, "max": 5} or {"prefix": "KLM"}' },
);

const whenSchema = z
  .record(name, fieldTest)
  .refine((when) => Object.keys(when).length <= RULE_LIMITS.tests, `at most ${RULE_LIMITS.tests} fields can be tested`)
  .superRefine((when, context) => {
    for (const [field, test] of Object.entries(when)) {
      const { min = -Infinity, max = Infinity, unit } = Object(test) as { min?: number; max?: number; unit?: string };
      const isNoKind = (kind: unknown) => typeof kind === 'string' && !KINDS.some((known) => known === kind);
      const message =
        (unit !== undefined && unitProblem(field, unit)) ||
        (min > max && 'max is less than min') ||
        (field === 'kind' && [test].flat().some(isNoKind) && `a kind is one of ${KINDS.join(', ')}`);
      if (message) context.addIssue({ code: 'custom', path: [field], message });
    }
  })
  .meta({
    id: 'when',
    description: 'A target matches if each field named here equals its value, is in its list or passes its test.',
  });

const lines = z
  .array(
    z.string().superRefine((source, context) => {
      const message = templateProblem(source);
      if (message) context.addIssue({ code: 'custom', message });
    }),
  )
  .min(1)
  .max(RULE_LIMITS.lines);

export const labelRulesSchema = z
  .array(
    objectOf({
      name: name.describe('The legend shows the name, if the rule has a colour.'),
      when: whenSchema,
      lines: lines.describe('The lines of the label, such as "{name}" or "{altitude:fl} {speed:kt}".'),
      short: lines.describe('The lines that the label shrinks to in a crowd. By default, its first line.'),
      color: color.describe('The colour of the symbol and the label, such as "#7fd4a0".'),
      symbol: z.enum(SYMBOL_NAMES).describe("The target's symbol."),
      priority: z.number().describe('A label takes the room of any with a lower priority. By default, 0.'),
    }),
  )
  .max(RULE_LIMITS.rules)
  .refine((rules) => prioritiesOf(rules).length <= MAX_PRIORITIES, `at most ${MAX_PRIORITIES} priorities can be used`)
  .refine(
    (rules) => JSON.stringify(rules).length <= RULE_LIMITS.characters,
    `the rules may have at most ${RULE_LIMITS.characters} characters in all`,
  );

export const whereSchema = whenSchema.refine(
  (where) => JSON.stringify(where).length <= RULE_LIMITS.filterCharacters,
  `a filter may have at most ${RULE_LIMITS.filterCharacters} characters`,
);

const ownField = objectOf({
  title: name.describe('The caption of the field in the page. By default, its name.'),
  type: z.enum(['text', 'number', 'boolean']).describe('Without a type, the field takes any of the three.'),
  column: z.string().min(1).describe("The input's name for the field, if that differs."),
  editable: z.boolean().describe('Whether operators may set the field.'),
  choices: z.array(value).min(1).max(LIMITS.choices).describe('The values that an operator chooses from.'),
  min: z.number().describe('The least number that an operator may enter.'),
  max: z.number().describe('The greatest number that an operator may enter.'),
  controls: z
    .enum(['level', 'heading', 'speed'])
    .describe('A simulated aircraft takes the value as its flight level, heading in degrees, or speed in knots.'),
});

const layer = objectOf(
  {
    color: color.describe('The colour of lines, points and names.'),
    width: between([1, 8]).describe('The width of lines, in pixels. By default, 1.'),
    fill: between([0, 1]).describe('The opacity with which polygons are filled. By default, 0.'),
    names: z.boolean().describe("Whether features' names are shown. By default they are."),
    visible: z.boolean().describe('Whether the layer is on until a viewer turns it off. By default it is.'),
  },
  {
    name: name.describe('The name by which viewers and watch rules know the layer.'),
    file: z.string().min(1).describe('A GeoJSON file, by its path from the profile.'),
  },
);

const center = z.tuple([between([-180, 180]), between([-90, 90])]).describe('Longitude and latitude, in that order.');

const circle = objectOf(
  { unit: z.enum(['m', ...DISTANCE_UNITS]).describe('The unit of the radius. By default, metres.') },
  { center, radius: z.number() },
).refine(({ radius, unit = 'm' }) => radius > 0 && radius * RADIUS_UNITS[unit] <= LIMITS.radiusKm * 1000, {
  path: ['radius'],
  error: `expected more than 0, and at most ${LIMITS.radiusKm} km`,
});

const watchRule = objectOf(
  {
    when: whenSchema,
    inside: name.describe('The name of a layer. The target must be inside one of its polygons.'),
    within: circle.describe('The target must be within this distance of a point.'),
    ahead: between([0, 3600]).describe('The rule also holds for a target that will be there within so many seconds.'),
    margin: between([0, 10_000]).describe('A target must be this many metres past the fence. By default, up to 15.'),
    for: z
      .number()
      .min(0)
      .max(86_400)
      .describe('The seconds for which the rule must hold, or not hold, for an event. By default, 5.'),
  },
  { name: name.describe('The name of the rule, which its events carry.') },
);

const settings = {
  view: objectOf(
    { bearing: between([-360, 360]).describe('The compass direction at the top of the screen.') },
    {
      center,
      zoom: between([0, MAX_ZOOM]).describe('At 0 the world is 512 pixels wide.'),
    },
  ).describe('The view with which the page opens. Without it, the page fits the traffic.'),
  units: objectOf({
    altitude: z.enum(ALTITUDE_UNITS),
    speed: z.enum(Object.values(SPEED_SYMBOLS)),
    distance: z.enum(DISTANCE_UNITS),
  }).describe('The units of the panels, and of label fields that name none.'),
  theme: z.enum(THEMES),
  display: objectOf({
    textSize: between(SETTING_RANGES.textSize).describe('The size of label text, in pixels.'),
    vectorMinutes: between(SETTING_RANGES.vectorMinutes).describe('The length of speed vectors. 0 hides them.'),
    historyDots: between(SETTING_RANGES.historyDots).int(),
    trails: z.enum(TRAILS),
    places: z.boolean().describe('Whether the names of towns and airports are shown.'),
    rangeRings: z.boolean(),
  }),
  filter: objectOf({
    hide: z.array(z.enum([...KINDS, 'ground', 'old'])).describe('The kinds of target that are left out.'),
    floor: between([-1e6, 1e6]).describe('Aircraft below this many feet are left out.'),
    ceiling: between([-1e6, 1e6]).describe('Aircraft above this many feet are left out.'),
    where: whereSchema.describe('Only the targets that match this are shown.'),
  }),
  alerts: objectOf({
    lateralNm: between(SETTING_RANGES.lateral, NAUTICAL_MILE).describe('The separation of aircraft.'),
    verticalFt: between(SETTING_RANGES.vertical, FOOT).describe('The vertical separation of aircraft.'),
    lookAheadS: between(SETTING_RANGES.lookAhead).describe('How far ahead aircraft are probed. 0 turns that off.'),
    vesselRangeNm: between(SETTING_RANGES.vesselRange, NAUTICAL_MILE).describe('The closest approach of vessels.'),
    vesselLookAheadS: between(SETTING_RANGES.vesselLookAhead).describe('How far ahead vessels are probed.'),
  }),
};

const profileSchema = objectOf(
  { $schema: z.string(), ...settings },
  {
    version: z.literal(1, 'expected "version": 1, which is the only version that this release reads'),
    fields: z.record(z.string(), ownField).default({}).describe('Your own fields, by name.'),
    labels: labelRulesSchema.default([]).describe('The first rule that matches a target decides its label.'),
    layers: z.array(layer).max(LIMITS.layers).default([]).describe('Maps that viewers can turn on and off.'),
    watch: z.array(watchRule).max(LIMITS.watchRules).default([]).describe('Rules that give enter and leave events.'),
  },
).meta({ title: 'datablock profile' });

export type Profile = z.output<typeof profileSchema>;
export type LayerSpec = Profile['layers'][number];

export const profileJsonSchema = () => z.toJSONSchema(profileSchema, { io: 'input', target: 'draft-7' });

/** The path holds the keys and indexes that lead to a mistake. */
export interface ProfileProblem {
  path: (string | number)[];
  message: string;
}

/** Returns the profile, or else its first mistake. */
export function checkProfile(json: unknown): { profile: Profile } | { problem: ProfileProblem } {
  const { data, error } = profileSchema.safeParse(json, { error: plainMessage });
  if (error) {
    const [issue] = error.issues;
    const path = [...issue.path, ...(issue.code === 'unrecognized_keys' ? issue.keys.slice(0, 1) : [])];
    return { problem: { path: path as ProfileProblem['path'], message: issue.message } };
  }
  const [problem = undefined] = referenceProblems(data);
  return problem ? { problem } : { profile: data };
}

const TYPE_WORDS: Partial<Record<string, string>> = {
  string: 'text in quotes',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list in [ ]',
  tuple: 'a list in [ ]',
};

function plainMessage(issue: z.core.$ZodRawIssue): string | undefined {
  const found = issue.input === undefined ? 'it is missing' : `found ${JSON.stringify(issue.input).slice(0, 40)}`;
  if (issue.code === 'invalid_type')
    return `expected ${TYPE_WORDS[issue.expected] ?? 'an object in { }'}, but ${found}`;
  if (issue.code === 'invalid_value') return `expected one of ${issue.values.join(', ')}, but ${found}`;
  if (issue.code !== 'too_big' && issue.code !== 'too_small') return undefined;
  const limit = issue.code === 'too_big' ? `at most ${issue.maximum}` : `at least ${issue.minimum}`;
  if (issue.origin === 'number') return `expected ${limit}, but ${found}`;
  const { length } = issue.input as string | unknown[];
  return `expected ${issue.origin === 'string' ? 'characters' : 'items'} to number ${limit}, but found ${length}`;
}

/** These mistakes lie between the parts of a profile, where a schema cannot see them. */
function* referenceProblems({ fields, labels, layers, watch, filter }: Profile): Generator<ProfileProblem> {
  const ownProblem = ownFieldsProblem(fields);
  if (ownProblem) yield { ...ownProblem, path: ['fields', ...ownProblem.path] };
  const own = Object.keys(fields);
  function* at(path: ProfileProblem['path'], message: string | false | undefined) {
    if (message) yield { path, message };
  }
  function* inWhen(path: ProfileProblem['path'], when: When = {}) {
    for (const field of Object.keys(when)) yield* at([...path, field], unknownFieldProblem(field, own));
  }
  for (const [i, rule] of labels.entries()) {
    yield* inWhen(['labels', i, 'when'], rule.when);
    for (const form of ['lines', 'short'] as const)
      for (const [j, line] of (rule[form] ?? []).entries())
        yield* at(['labels', i, form, j], templateProblem(line, own));
  }
  yield* inWhen(['filter', 'where'], filter?.where);
  for (const [key, list] of Object.entries({ layers, watch }))
    for (const [i, { name }] of list.entries())
      yield* at([key, i, 'name'], list.findIndex((other) => other.name === name) < i && `"${name}" is used twice`);
  const layerNames = layers.map(({ name }) => name);
  for (const [i, { when, inside, within, ahead, margin }] of watch.entries()) {
    yield* at(['watch', i, 'within'], within && inside !== undefined && 'a rule has "inside" or "within", not both');
    for (const [key, value] of Object.entries({ ahead, margin }))
      yield* at(['watch', i, key], value !== undefined && !(inside ?? within) && 'this needs "inside" or "within"');
    yield* inWhen(['watch', i, 'when'], when);
    if (inside === undefined || layerNames.includes(inside)) continue;
    const hint = suggestion(inside, layerNames) ?? 'name it in "layers"';
    yield { path: ['watch', i, 'inside'], message: `there is no layer "${inside}": ${hint}` };
  }
}
