import { useEffect, useState } from 'preact/hooks';
import { clearFilter, goToTraffic } from '../../state/actions.ts';
import { Button } from '../controls.tsx';
import { useLatest, usePageState, usePicture } from '../use-state.ts';
import { whyEmpty } from './emptiness.ts';

/** A pan or a seek empties the screen for less than this, until its plan arrives. */
const LASTING_MS = 1000;

/** Says why there is nothing to see. A lost connection has its own notice. */
export function EmptyScreen() {
  const state = usePageState();
  const status = useLatest(state.status);
  const { phase } = useLatest(state.connection);
  const tower = useLatest(state.tower);
  const picture = usePicture();
  const update = picture?.plan.current;
  const empty = !picture?.frame.targets.length && !picture?.stale && !tower;

  const [lasting, setLasting] = useState(false);
  useEffect(() => {
    setLasting(false);
    const timer = empty ? setTimeout(() => setLasting(true), LASTING_MS) : undefined;
    return () => clearTimeout(timer);
  }, [empty]);

  if (!empty || !lasting || phase === 'lost' || phase === 'refused') return null;
  const { text, remedy } =
    status && update ? whyEmpty(status, update.filtered) : { text: 'Waiting for the server.', remedy: undefined };
  return (
    <div class="panel empty-screen" role="status">
      <p>{text}</p>
      {remedy === 'clear filters' && <Button onClick={() => clearFilter(state)}>Show them</Button>}
      {remedy === 'go to traffic' && <Button onClick={() => goToTraffic(state)}>Go to the traffic</Button>}
    </div>
  );
}
