import type { SourceStatus } from '@datablock/proto';
import type { Connection } from '../state/state.ts';
import { useLatest, usePageState, usePicture } from './use-state.ts';

type Light = [word: string, tone: 'good' | 'warning' | 'alert' | 'muted'];

const CONNECTION_LIGHTS: Record<Connection['phase'], Light> = {
  connecting: ['connecting', 'warning'],
  open: ['connected', 'good'],
  lost: ['reconnecting', 'alert'],
  refused: ['disconnected', 'alert'],
};

const SOURCE_LIGHTS: Record<SourceStatus['state'], Light> = {
  connecting: ['connecting', 'warning'],
  live: ['receiving', 'good'],
  retrying: ['retrying', 'alert'],
  ended: ['ended', 'muted'],
};

/** What is on the screen, from when, and whether it can be trusted. */
export function Summary() {
  const state = usePageState();
  const status = useLatest(state.status);
  const { phase } = useLatest(state.connection);
  return (
    <section class="panel summary" aria-label="Status">
      <header>
        <h1>datablock</h1>
        {status?.simulated && <strong class="badge">SIMULATED</strong>}
      </header>
      <Traffic />
      <ul>
        <Link name="server" light={CONNECTION_LIGHTS[phase]} />
        {status?.sources.map((source, i) => (
          <Link
            key={i}
            name={source.name}
            light={phase === 'open' ? SOURCE_LIGHTS[source.state] : ['unknown', 'muted']}
          />
        ))}
      </ul>
    </section>
  );
}

function Traffic() {
  const picture = usePicture();
  if (picture?.trafficTime === undefined) return <p class="muted">No traffic yet</p>;
  const { targets } = picture.frame;
  const hidden = targets.reduce((count, { label }) => count + (label ? 0 : 1), 0);
  const time = new Date(picture.trafficTime * 1000).toISOString();
  return (
    <>
      <p class={picture.stale ? 'alert' : undefined}>
        <time dateTime={time}>
          {time.slice(0, 10)} {time.slice(11, 19)} UTC
        </time>
      </p>
      <p>
        <Count value={targets.length} of="target" />, <Count value={hidden} of="label" />{' '}
        <span class="muted">hidden</span>
      </p>
    </>
  );
}

function Count({ value, of }: { value: number; of: string }) {
  return (
    <>
      {value.toLocaleString('en')} <span class="muted">{value === 1 ? of : `${of}s`}</span>
    </>
  );
}

function Link({ name, light: [word, tone] }: { name: string; light: Light }) {
  return (
    <li>
      <bdi class="muted" title={name}>
        {name}
      </bdi>{' '}
      <span class={`light ${tone}`}>{word}</span>
    </li>
  );
}
