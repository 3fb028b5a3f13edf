/** The server's profile lies beneath a viewer's own choices. This file holds what the page makes of it. */
import {
  builtInLines,
  type DataBlockStyle,
  type Kind,
  KINDS,
  type LabelRule,
  type LayerSpec,
  type Profile,
  RULE_LIMITS,
  templateProblem,
} from '@datablock/core';
import type { ServedProfile } from '@datablock/proto';
import type { LineEdits, Preferences } from './preferences.ts';
import type { Store } from './store.ts';

/** A profile that is sent again unchanged, as after a reconnect, keeps its identity. */
export function receiveProfile(store: Store, served: ServedProfile | undefined): void {
  if (JSON.stringify(store.profile.value) !== served?.json)
    store.profile.next(served && (JSON.parse(served.json) as Profile));
  store.profileProblem.next(served?.problem);
  store.layerDigests.next(served?.layerDigests ?? []);
}

export const preferencesWith = (
  base: Preferences,
  { theme, units, display = {} }: Partial<Profile> = {},
): Preferences => ({
  ...base,
  theme: theme ?? base.theme,
  distanceUnit: units?.distance ?? base.distanceUnit,
  vectorMinutes: display.vectorMinutes ?? base.vectorMinutes,
  historyDots: display.historyDots ?? base.historyDots,
  trails: display.trails ?? base.trails,
  places: display.places ?? base.places,
  rangeRings: display.rangeRings ?? base.rangeRings,
});

export const isLayerOn = ({ name, visible = true }: LayerSpec, chosen: Preferences['layers']) =>
  Object.hasOwn(chosen, name) ? chosen[name] : visible;

export const basisOf = (profile: Profile | undefined) => JSON.stringify(profile?.labels ?? []);

export const editedLines = (profile: Profile | undefined, edits: LineEdits | undefined) =>
  edits?.basedOn === basisOf(profile) ? edits.lines : {};

/** Returns the lines of a rule, or of a kind's built-in label, as the viewer has not edited them. */
export function uneditedLines(profile: Profile | undefined, key: string, style: DataBlockStyle): string[] {
  const rule = profile?.labels[Number(key)];
  const kind = KINDS.find((kind) => kind === (rule?.when?.kind ?? key));
  return rule?.lines ?? builtInLines(kind ?? 'vehicle', style);
}

/** Returns the profile's rules with the viewer's lines. An old target keeps the built-in label, which gives its age. */
function rulesWith(profile: Profile | undefined, lines: LineEdits['lines']): LabelRule[] {
  const ruleOf = (kind: Kind) => (lines[kind] ? { when: { kind, lastHeard: null }, lines: lines[kind] } : []);
  const own = (profile?.labels ?? []).map((rule, i) => (lines[i] ? { ...rule, lines: lines[i] } : rule));
  return [...own, ...KINDS.flatMap(ruleOf)];
}

/** Returns why a viewer's lines cannot be used. The server would refuse them for the same reasons. */
export function linesProblem(profile: Profile | undefined, lines: LineEdits['lines']): string | undefined {
  const ownFields = Object.keys(profile?.fields ?? {});
  for (const list of Object.values(lines)) {
    if (!Array.isArray(list) || list.length === 0) return 'a label needs a line';
    if (list.length > RULE_LIMITS.lines) return `a label has at most ${RULE_LIMITS.lines} lines`;
    for (const line of list) {
      const problem = typeof line === 'string' ? templateProblem(line, ownFields) : 'a line must be text';
      if (problem) return problem;
    }
  }
  const rules = rulesWith(profile, lines);
  const isTooLong = rules.length > RULE_LIMITS.rules || JSON.stringify(rules).length > RULE_LIMITS.characters;
  return isTooLong ? 'the profile has no room for more rules' : undefined;
}

/** Returns the rules that are in force, which are none if they would all be the built-in ones. */
export function rulesInForce(profile: Profile | undefined, edits: LineEdits | undefined): LabelRule[] | undefined {
  const lines = editedLines(profile, edits);
  const rules = rulesWith(profile, linesProblem(profile, lines) ? {} : lines);
  return rules.length > 0 ? rules : undefined;
}
