/** An operator's edit enters the bus as a report, and takes effect on every server when it comes back from there. */
import {
  FOOT,
  KNOT,
  type LiveTraffic,
  type OwnChanges,
  type OwnFieldSpecs,
  type OwnValue,
  ownValueProblem,
  type Report,
} from '@datablock/core';
import type { Clearance } from '@datablock/simulator';
import { HttpError } from '../errors.ts';
import type { ServerEvent } from '../events.ts';

/** This is ample for every field at its longest. Parsing a body of megabytes could hold the thread for seconds. */
const MAX_BODY_LENGTH = 64 * 1024;

const quoted = (text: string) => JSON.stringify(text.slice(0, 128));

function parseChanges(body: string, specs: OwnFieldSpecs): OwnChanges {
  const editable = Object.keys(specs).filter((name) => specs[name].editable);
  if (editable.length === 0)
    throw new HttpError(400, 'No field is editable: start the server with a --profile that has one.');
  if (body.length > MAX_BODY_LENGTH) throw new HttpError(413, 'The body of an edit may have at most 64 kB.');
  let given: unknown;
  try {
    given = JSON.parse(body);
  } catch {
    // Broken JSON gets the same answer as JSON of the wrong shape.
  }
  if (typeof given !== 'object' || given === null || Array.isArray(given) || Object.keys(given).length === 0)
    throw new HttpError(400, `The body must be a JSON object of fields to set, such as {"${editable[0]}": null}.`);
  const changes = Object.entries(given).map(([name, raw]: [string, unknown]) => {
    if (!editable.includes(name))
      throw new HttpError(400, `${quoted(name)} is not an editable field; there are ${editable.join(', ')}.`);
    // Trimmed text is copied, or it would keep all of its padding in memory.
    const value = typeof raw === 'string' ? structuredClone(raw.trim()) || null : raw;
    const problem = value === null ? undefined : ownValueProblem(value, specs[name]);
    if (problem) throw new HttpError(400, `${name}: ${problem}.`);
    return [name, value as OwnValue | null] as const;
  });
  return Object.fromEntries(changes);
}

/** Turns the body of a request into the report of its edits. It is accepted whole, or throws an HttpError. */
export function editReport(id: string, body: string, specs: OwnFieldSpecs, traffic: LiveTraffic, now: number): Report {
  const changes = parseChanges(body, specs);
  const track = traffic.track(id);
  if (!track) throw new HttpError(404, `No live target has the id ${quoted(id)}.`);
  // The newest edit wins, so this one must be dated after any by a server whose clock is ahead.
  const time = Math.max(now, ...traffic.edits.editsOf(id).map((edit) => edit.time + 0.001));
  return {
    id: track.identity.id,
    time,
    edits: Object.entries(changes).map(([field, value]) => ({ field, value, time })),
  };
}

/** A report that only states earlier edits again is no event. */
export function editEvents({ id, time, edits = [] }: Report): ServerEvent[] {
  const made = edits.filter((edit) => edit.time === time);
  const fields = Object.fromEntries(made.map(({ field, value }) => [field, value]));
  return made.length > 0 ? [{ type: 'edit', time: new Date(time * 1000).toISOString(), id, fields }] : [];
}

const CONTROLS = {
  level: (flightLevel: number): Clearance => ({ altitude: flightLevel * 100 * FOOT }),
  heading: (heading: number): Clearance => ({ heading }),
  speed: (knots: number): Clearance => ({ speed: knots * KNOT }),
};

/** Returns what operators have told each target in the fields that control the simulator. */
export function clearancesOf({ edits }: LiveTraffic, specs: OwnFieldSpecs): Map<string, Clearance> {
  const clearances = new Map<string, Clearance>();
  for (const id of edits.ids) {
    for (const [name, value] of Object.entries(edits.valuesOf(id))) {
      const spec = Object.hasOwn(specs, name) ? specs[name] : {};
      // The value may have been entered under another profile.
      if (spec.controls && !ownValueProblem(value, { controls: spec.controls }))
        clearances.set(id, { ...clearances.get(id), ...CONTROLS[spec.controls](Number(value)) });
    }
  }
  return clearances;
}
