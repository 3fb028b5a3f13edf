import { type Identity, OWN_WATCH_LIMITS, type OwnZone } from '@datablock/core';
import { MAX_CHARACTERS } from '../../store/limits.ts';
import { askToNotify, finishZone, unwatchTarget, watchTarget } from '../../store/watch.ts';
import { Button, CloseButton, Group, Switch } from '../../ui/controls.tsx';
import { nameOf } from '../../ui/format.ts';
import { useLatest, useStore } from '../../ui/hooks.ts';

export function WatchButton({ identity }: { identity: Identity }) {
  const store = useStore();
  const { watched } = useLatest(store.preferences);
  const isWatched = watched.some(({ text }) => text === identity.id);
  if (!isWatched && watched.length >= OWN_WATCH_LIMITS.targets) return null;
  const toggle = () =>
    isWatched ? unwatchTarget(store, identity.id) : watchTarget(store, { text: identity.id, title: nameOf(identity) });
  return (
    <Button pressed={isWatched} onClick={toggle}>
      Watch
    </Button>
  );
}

export function ZoneHint() {
  const store = useStore();
  const { length } = useLatest(store.zoneDraft);
  if (useLatest(store.tool) !== 'zone') return null;
  return (
    <p class="panel hint">
      {length < OWN_WATCH_LIMITS.corners ? "Pick the zone's corners." : 'A zone can have no more corners.'}
      {length >= 3 && <Button onClick={() => finishZone(store)}>Done</Button>}
      <Button onClick={() => store.tool.next('select')}>Cancel</Button>
    </p>
  );
}

export function WatchSettings() {
  const store = useStore();
  const { watched, zones, notify } = useLatest(store.preferences);
  const tower = useLatest(store.tower);
  const isFull = watched.length >= OWN_WATCH_LIMITS.targets;
  const isBlocked = !('Notification' in window) || Notification.permission === 'denied';

  function add(input: HTMLInputElement) {
    const text = input.value.trim();
    if (text !== '') watchTarget(store, { text, title: text });
    input.value = '';
  }
  function draw() {
    // On a phone the drawer covers the map.
    store.drawer.next(undefined);
    store.tool.next('zone');
  }
  function setNotify(on: boolean) {
    store.prefer({ notify: on });
    askToNotify(store);
  }

  return (
    <Group name="Watch">
      <div class="row watched">
        <input
          type="text"
          aria-label="Watch a name, registration or id"
          placeholder={isFull ? 'The list is full' : 'Add a name, registration or id'}
          maxLength={MAX_CHARACTERS}
          disabled={isFull}
          onChange={({ currentTarget }) => add(currentTarget)}
        />
        {!tower && zones.length < OWN_WATCH_LIMITS.zones && <Button onClick={draw}>Draw a zone</Button>}
      </div>
      {watched.map(({ text, title }) => (
        <div class="row watched" key={text}>
          <bdi>{title}</bdi>
          <CloseButton name={`Stop watching ${title}`} onClick={() => unwatchTarget(store, text)} />
        </div>
      ))}
      {zones.map((zone) => (
        <ZoneRow key={zone.name} zone={zone} zones={zones} />
      ))}
      <Switch name="Chime and notify" value={notify} onChange={setNotify} />
      {notify && isBlocked && <p class="muted">This browser allows this page no notifications.</p>}
    </Group>
  );
}

function ZoneRow({ zone, zones }: { zone: OwnZone; zones: OwnZone[] }) {
  const store = useStore();
  function rename(input: HTMLInputElement) {
    const name = input.value.trim();
    if (name === '' || zones.some((other) => other.name === name)) input.value = zone.name;
    else store.prefer({ zones: zones.map((other) => (other === zone ? { ...zone, name } : other)) });
  }
  return (
    <div class="row watched">
      <input
        type="text"
        aria-label={`Name of ${zone.name}`}
        maxLength={OWN_WATCH_LIMITS.zoneName}
        defaultValue={zone.name}
        onChange={({ currentTarget }) => rename(currentTarget)}
      />
      <CloseButton
        name={`Remove ${zone.name}`}
        onClick={() => store.prefer({ zones: zones.filter((other) => other !== zone) })}
      />
    </div>
  );
}
