import { sentence } from '../../ui/format.ts';
import { useLatest, useRenderState, useStore } from '../../ui/hooks.ts';

export function Notices() {
  const store = useStore();
  const connection = useLatest(store.connection);
  const status = useLatest(store.status);
  const drawingProblem = useLatest(store.drawingProblem);
  const mapProblem = useLatest(store.mapProblem);
  const layerProblem = useLatest(store.layerProblem);
  const profileProblem = useLatest(store.profileProblem);
  const stale = useRenderState()?.stale;

  const notices = [drawingProblem, mapProblem, layerProblem].filter((problem) => problem !== undefined);
  if (profileProblem) notices.push(`${profileProblem.replace(/[^?]$/, '$&.')} The last good profile stays in force.`);
  if (connection.phase === 'lost') notices.push(`${sentence(connection.reason)} Trying again.`);
  if (connection.phase === 'refused') notices.push(sentence(connection.reason));
  if (stale) notices.push('Updates have stopped. The traffic shown is old.');
  if (connection.phase === 'open' && status) {
    for (const { name, state: sourceState, problem } of status.sources) {
      if (sourceState === 'retrying') notices.push(`No data from ${name}. ${sentence(problem ?? '')} Trying again.`);
      else if (problem) notices.push(`${name}: ${problem}`);
    }
    notices.push(...status.notices);
  }

  return (
    <div
      class={notices.length > 0 ? 'panel notices' : 'no-notices'}
      role="alert"
      tabIndex={notices.length > 0 ? 0 : undefined}
    >
      {[...new Set(notices)].map((notice) => (
        <p key={notice}>{notice}</p>
      ))}
    </div>
  );
}
