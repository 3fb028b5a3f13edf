import { targetWithId } from '../../store/actions.ts';
import { Button } from '../../ui/controls.tsx';
import { nameOf } from '../../ui/format.ts';
import { useLatest, usePageState, usePicture } from '../../ui/hooks.ts';

/** Whatever makes the map behave unusually, with the way out. */
export function Hints() {
  const state = usePageState();
  const tool = useLatest(state.tool);
  const { follow, selected } = useLatest(state.settings);
  const followed = targetWithId(usePicture()?.plan, follow);
  return (
    <>
      {tool === 'ruler' && (
        <p class="panel hint">
          Pick two points for range and bearing.
          <Button onClick={() => state.tool.next('select')}>Done</Button>
        </p>
      )}
      {follow !== undefined && follow !== selected && (
        <p class="panel hint">
          <span>
            {followed ? 'Following' : 'Waiting to follow'} <bdi>{nameOf(followed?.identity ?? { id: follow })}</bdi>
          </span>
          <Button onClick={() => state.choose({ follow: undefined })}>Stop</Button>
        </p>
      )}
    </>
  );
}
