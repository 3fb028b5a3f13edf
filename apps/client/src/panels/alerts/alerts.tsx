import { emergencyOf, type Identity } from '@datablock/core';
import type { Plan } from '@datablock/proto';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { reveal } from '../../store/actions.ts';
import { Button, IconButton } from '../../ui/controls.tsx';
import {
  bidiIsolated,
  distanceText,
  durationText,
  emergencyText,
  nameOf,
  numberText,
  type Units,
} from '../../ui/format.ts';
import { useCommand, useLatest, useStore, useUnits } from '../../ui/hooks.ts';
import { Acknowledgements, keyOf } from './acknowledgements.ts';
import { chime } from './chime.ts';
import { type AlertEntry, entriesOf, isCaution, titleOf } from './entries.ts';
import { notifyOfMatches } from './notify.ts';

const CHIME_EVERY_MS = 4000;
const ENTRIES_EVERY_MS = 500;
/** Alerts beyond this many are only counted, and move up as others are acknowledged. */
const MAX_LISTED = 30;

const isFresh = (alert: AlertEntry, seen: Acknowledgements) => !isCaution(alert) && !seen.has(alert);

/** Alerts that are yet to be acknowledged come first, count in the tab's title, and may sound. */
export function AlertsPanel() {
  const store = useStore();
  const { list: detected, omitted = 0, isPartial } = useLatest(store.alerts);
  const matches = useLatest(store.watchMatches);
  const alerts = useMemo(() => entriesOf(detected, matches), [detected, matches]);
  const { sound } = useLatest(store.preferences);
  const [, setPresses] = useState(0);
  const seen = useMemo(() => new Acknowledgements(), []);
  useMemo(() => seen.update(alerts, performance.now() / 1000), [seen, alerts]);
  const fresh = alerts.filter((alert) => isFresh(alert, seen));
  const acknowledge = (some: AlertEntry[]) => {
    for (const alert of some) seen.add(alert);
    setPresses((count) => count + 1);
  };
  useCommand('acknowledge', () => acknowledge(alerts));

  useEffect(() => {
    const notifying = notifyOfMatches(store);
    return () => notifying.unsubscribe();
  }, [store]);

  useEffect(() => {
    document.title = fresh.length > 0 ? `(${fresh.length}) datablock` : 'datablock';
  }, [fresh.length]);

  const sounding = sound && fresh.length > 0;
  useEffect(() => {
    if (!sounding) return undefined;
    chime();
    const timer = setInterval(chime, CHIME_EVERY_MS);
    return () => clearInterval(timer);
  }, [sounding]);

  const listed = [...fresh, ...alerts.filter((alert) => !isFresh(alert, seen))].slice(0, MAX_LISTED);
  const unlisted = alerts.length + omitted - listed.length;
  return (
    <>
      <p class="spoken" aria-live="assertive">
        {fresh.length > 0 && `Alerts to acknowledge: ${fresh.length}`}
      </p>
      {alerts.length > 0 && (
        <section class={fresh.length > 0 ? 'panel sheet alerts fresh' : 'panel sheet alerts'} aria-label="Alerts">
          <header>
            <h2>
              Alerts ({numberText(alerts.length + omitted)}
              {isPartial && '+'})
            </h2>
            {fresh.length > 1 && <Button onClick={() => acknowledge(alerts)}>Acknowledge all</Button>}
          </header>
          <ul class="body">
            <Entries alerts={listed} seen={seen} onSeen={(alert) => acknowledge([alert])} />
            {unlisted > 0 && <li class="muted">and {numberText(unlisted)} more</li>}
            {isPartial && <li class="muted">In a crowd, only the nearest conflicts are found. Tighten the limits.</li>}
          </ul>
        </section>
      )}
    </>
  );
}

/** Looks up the identities of all alerting targets in one pass, because the plan may be long. */
function partiesTo(alerts: AlertEntry[], plan: Plan | undefined): Map<string, Identity> {
  const parties = new Map(
    alerts.flatMap(({ ids, match }) => ids.map((id): [string, Identity] => [id, { id, name: match?.name }])),
  );
  plan?.targets.forEach(({ identity }) => parties.has(identity.id) && parties.set(identity.id, identity));
  return parties;
}

type EntriesProps = { alerts: AlertEntry[]; seen: Acknowledgements; onSeen: (alert: AlertEntry) => void };

function Entries({ alerts, seen, onSeen }: EntriesProps) {
  const store = useStore();
  const { plan, trafficTime } = useLatest(store.renderState, ENTRIES_EVERY_MS) ?? {};
  const units = useUnits();
  const identities = partiesTo(alerts, plan);
  return alerts.map((alert) => {
    const parties = alert.ids.map((id) => identities.get(id) as Identity);
    const names = parties.map((party) => bidiIsolated(nameOf(party))).join(' and ');
    const facts = alert.type === 'emergency' ? emergencyFacts(parties[0]) : pairFacts(alert, trafficTime, units);
    const fresh = isFresh(alert, seen);
    return (
      <li key={keyOf(alert)}>
        <button type="button" onClick={() => reveal(store, alert.ids[0])}>
          <span class={fresh ? 'name alert' : isCaution(alert) ? 'name warning' : 'name'}>{names}</span>{' '}
          <span class="muted">{[titleOf(alert), ...facts].filter(Boolean).join(', ')}</span>
        </button>
        {fresh && (
          <IconButton name={`Acknowledge ${names}`} icon="M3 8.5 6.5 12 13 4.5" onClick={() => onSeen(alert)} />
        )}
      </li>
    );
  });
}

const emergencyFacts = (identity: Identity) => [
  emergencyOf(identity) !== 'general' && emergencyText(identity),
  identity.squawk && `squawk ${identity.squawk}`,
];

const pairFacts = ({ time, range }: AlertEntry, now: number | undefined, units: Units) => [
  time !== undefined && now !== undefined && (time - now < 1 ? 'now' : `in ${durationText(time - now)}`),
  range !== undefined && `least ${distanceText(range, units)}`,
];
