import { targetWithId } from '../../store/actions.ts';
import { timeText } from '../../timeline/time-text.ts';
import { Button } from '../../ui/controls.tsx';
import { countText, nameOf } from '../../ui/format.ts';
import { useLatest, useRenderState, useStore } from '../../ui/hooks.ts';
import { ZoneHint } from '../alerts/watch-controls.tsx';

/** Names any mode that makes the map behave unusually, and offers the way out of it. */
export function Hints() {
  const store = useStore();
  const tool = useLatest(store.tool);
  const { follow, selected } = useLatest(store.settings);
  const followed = targetWithId(useRenderState()?.plan, follow);
  const tracks = useLatest(store.wholeTracks);
  const hasFewTargets = useLatest(store.status)?.timeline?.hasFewTargets;
  const isReading = useLatest(store.showsWholeTracks) && !tracks && !hasFewTargets;
  return (
    <>
      {isReading && <p class="panel hint">Reading the whole tracks.</p>}
      {tracks && (tracks.hasOmitted || tracks.part) && (
        <p class="panel hint">
          There is too much traffic to draw it all. These are {countText(tracks.list.length, 'track')}
          {tracks.part && ` from ${timeText(tracks.part.from)} to ${timeText(tracks.part.to)}`}.
          <Button onClick={() => store.showsWholeTracks.next(false)}>Hide</Button>
        </p>
      )}
      {tool === 'ruler' && (
        <p class="panel hint">
          Pick two points for range and bearing.
          <Button onClick={() => store.tool.next('select')}>Done</Button>
        </p>
      )}
      <ZoneHint />
      {follow !== undefined && follow !== selected && (
        <p class="panel hint">
          <span>
            {followed ? 'Following' : 'Waiting to follow'} <bdi>{nameOf(followed?.identity ?? { id: follow })}</bdi>
          </span>
          <Button onClick={() => store.choose({ follow: undefined })}>Stop</Button>
        </p>
      )}
    </>
  );
}
