import { useRef } from 'preact/hooks';
import { DropZone } from '../files/drop.tsx';
import { FileStatus } from '../files/file-status.tsx';
import { Timeline } from '../timeline/timeline.tsx';
import { TowerControls } from '../tower/controls.tsx';
import { Alerts } from './alerts/alerts.tsx';
import { Credits } from './credits.tsx';
import { Drawer } from './drawer.tsx';
import './layout.css';
import { Legend } from './legend.tsx';
import { Selection } from './selection/selection.tsx';
import { EmptyScreen } from './status/empty-screen.tsx';
import { Hints } from './status/hints.tsx';
import { Notices } from './status/notices.tsx';
import { Summary } from './status/summary.tsx';
import { Toolbar } from './toolbar.tsx';
import { useCovered } from './use-covered.ts';
import { useLatest, usePageState } from './use-state.ts';
import { ViewControls } from './view-controls.tsx';

/** Where each panel floats over the scope. A wall display keeps only those that say whether it can be trusted. */
export function Panels() {
  const root = useRef<HTMLDivElement>(null);
  const wall = useLatest(usePageState().wall);
  useCovered(root);
  return (
    <div class={wall ? 'panels wall' : 'panels'} ref={root}>
      <div class="dock left">
        <Summary />
        <Notices />
        <FileStatus />
        <Alerts />
        {!wall && <Selection />}
      </div>
      <div class="dock middle">
        {!wall && <Hints />}
        <EmptyScreen />
      </div>
      <div class="dock right">
        {!wall && <Toolbar />}
        {!wall && <Drawer />}
      </div>
      <div class="dock foot">
        {!wall && <Legend />}
        <Credits />
        {!wall && <TowerControls />}
        {!wall && <ViewControls />}
      </div>
      <div class="dock bottom">{!wall && <Timeline />}</div>
      <DropZone />
    </div>
  );
}
