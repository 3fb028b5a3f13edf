import { ageText, countryName, emergencyOf, parseHull, type PlannedTarget, pointAt, toLonLat } from '@datablock/core';
import { reveal, targetWithId, toggleFollow } from '../../store/actions.ts';
import { isHeadingUp, toggleHeadingUp } from '../../store/rotation.ts';
import type { RenderState } from '../../store/types.ts';
import { Button, CloseButton } from '../../ui/controls.tsx';
import {
  altitudeText,
  bidiIsolated,
  climbText,
  degreesText,
  emergencyText,
  nameOf,
  positionText,
  speedText,
  type Units,
} from '../../ui/format.ts';
import { isPhone, useLatest, useRenderState, useStore, useUnits } from '../../ui/hooks.ts';
import { WatchButton } from '../alerts/watch-controls.tsx';
import { OwnFacts } from '../fields/own-facts.tsx';
import { IntervalStrip } from './intervals.tsx';
import { Plot, useWholeTrack } from './plot.tsx';

export function SelectionPanel() {
  const store = useStore();
  const { selected, follow } = useLatest(store.settings);
  const tower = useLatest(store.tower);
  const renderState = useRenderState();
  const track = useWholeTrack(selected);
  if (selected === undefined) return null;
  const target = targetWithId(renderState?.plan, selected);
  const answered = renderState?.trafficTime !== undefined && renderState.settings.selected === selected;
  return (
    <section class="panel sheet selection" aria-label="Selection">
      <header>
        <h2 class={target && emergencyOf(target.identity) ? 'name alert' : 'name'}>
          <bdi>{nameOf(target?.identity ?? { id: selected })}</bdi>
        </h2>
        {target && !tower && (
          <div class="actions">
            <Button pressed={follow === selected} onClick={() => toggleFollow(store)}>
              Follow
            </Button>
            <HeadingUpSwitch />
            {!isPhone() && <WatchButton identity={target.identity} />}
          </div>
        )}
        <CloseButton name="Deselect" onClick={() => store.choose({ selected: undefined })} />
      </header>
      {renderState && target ? (
        <div class="body" tabIndex={0} role="group" aria-label="Details">
          {!tower && (
            <Actions
              identity={target.identity}
              inView={renderState.frame.targets.some((drawn) => drawn.target === target)}
            />
          )}
          <OwnFacts identity={target.identity} />
          <Facts target={target} renderState={renderState} />
          <Plot key={selected} id={selected} kind={target.identity.kind} track={track} />
          {!tower && <IntervalStrip target={target} renderState={renderState} />}
        </div>
      ) : (
        <div class="body">
          <p class="muted">{answered ? 'This target is not being heard.' : 'Looking for this target.'}</p>
          {track && <Plot key={selected} id={selected} kind={track.kind} track={track} />}
        </div>
      )}
    </section>
  );
}

function Actions({ identity, inView }: { identity: PlannedTarget['identity']; inView: boolean }) {
  const { id } = identity;
  const store = useStore();
  const { pins } = useLatest(store.settings);
  return (
    <div class="actions">
      {/* On a phone the header has no room for this. */}
      {isPhone() && <WatchButton identity={identity} />}
      {!inView && <Button onClick={() => reveal(store, id)}>Go there</Button>}
      {pins.some((pin) => pin.id === id) && <Button onClick={() => store.pin(id)}>Release label</Button>}
    </div>
  );
}

const WIDE = ['Emergency', 'Route', 'Status', 'Position'];

const silenceOf = ({ age, coasting }: PlannedTarget['state']) =>
  age === undefined ? coasting && 'coasting: no recent position' : `last heard ${ageText(age)} ago`;

function hullText(hull: string): string {
  const { length, beam } = parseHull(hull);
  return `${Math.round(length)} × ${Math.round(beam)} m`;
}

function factsOf({ identity, state, path }: PlannedTarget, time: number, units: Units) {
  const { origin, destination } = identity;
  const known = (value: number | undefined, text: (value: number, units: Units) => string) =>
    value === undefined ? undefined : text(value, units);
  return {
    Emergency: emergencyText(identity),
    Altitude: state.onGround ? 'on ground' : known(state.altitude, altitudeText),
    Climb: state.onGround ? undefined : known(state.verticalRate, climbText),
    Speed: known(state.speed, speedText),
    Course: known(state.course, degreesText),
    'Set alt.': known(state.selectedAltitude, altitudeText),
    Heading: known(state.heading, degreesText),
    Type: identity.type ?? identity.kind,
    Squawk: identity.squawk,
    Id: identity.id,
    [identity.kind === 'vessel' ? 'Call sign' : 'Reg.']: identity.registration,
    Model: identity.model,
    Operator: identity.operator,
    Country: identity.country && countryName(identity.country),
    Size: identity.hull && hullText(identity.hull),
    Route: (origin ?? destination) && `\u200e${bidiIsolated(origin ?? '?')} → ${bidiIsolated(destination ?? '?')}`,
    Status: [silenceOf(state), identity.status, identity.military && 'military', identity.simulated && 'simulated']
      .filter(Boolean)
      .join(', '),
    Position: positionText(...toLonLat(...pointAt(path, time))),
  };
}

function Facts({ target, renderState }: { target: PlannedTarget; renderState: RenderState }) {
  const facts = Object.entries(factsOf(target, renderState.frame.time, useUnits(target.identity.kind))).filter(
    ([, value]) => value,
  );
  return (
    <dl class="facts">
      {facts.map(([name, value = '']) => (
        <div key={name} class={WIDE.includes(name) || value.length > 14 ? 'wide' : undefined}>
          <dt>{name}</dt>
          <dd>
            <bdi>{value}</bdi>
          </dd>
        </div>
      ))}
      <HeardFrom id={target.identity.id} />
    </dl>
  );
}

function HeardFrom({ id }: { id: string }) {
  const { heardFrom, serverTime = 0 } = useLatest(useStore().status) ?? {};
  if (heardFrom?.id !== id || heardFrom.sources.length === 0) return null;
  return (
    <div class="wide heard">
      <dt>Heard by</dt>
      <dd>
        {heardFrom.sources.map(({ name, time }, i) => (
          <div key={i}>
            <bdi>{name}</bdi>, <span>{ageText(Math.max(Math.floor(serverTime - time), 0))} ago</span>
          </div>
        ))}
      </dd>
    </div>
  );
}

function HeadingUpSwitch() {
  const store = useStore();
  const settings = useLatest(store.settings);
  return (
    <Button
      pressed={isHeadingUp(settings) && settings.follow === settings.selected}
      onClick={() => toggleHeadingUp(store)}
    >
      Heading up
    </Button>
  );
}
