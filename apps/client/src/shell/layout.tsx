import { useRef } from 'preact/hooks';
import { DropZone, FileStatus } from '../files/files.tsx';
import { AlertsPanel } from '../panels/alerts/alerts.tsx';
import { CreditsPanel } from '../panels/credits.tsx';
import { FieldEditor } from '../panels/fields/field-editor.tsx';
import { Legend } from '../panels/legend.tsx';
import { SelectionPanel } from '../panels/selection/selection.tsx';
import { EmptyScreen } from '../panels/status/empty-screen.tsx';
import { Hints } from '../panels/status/hints.tsx';
import { Notices } from '../panels/status/notices.tsx';
import { Offers } from '../panels/status/offers.tsx';
import { StatusPanel } from '../panels/status/status.tsx';
import { ViewControls } from '../panels/view-controls.tsx';
import { TimelineBar } from '../timeline/timeline.tsx';
import { TowerControls } from '../tower/controls.tsx';
import { useLatest, useStore } from '../ui/hooks.ts';
import { DrawerPanel, Toolbar } from './toolbar.tsx';
import { useCovered } from './use-covered.ts';

/** Docks the panels over the map. A wall display keeps only those that say whether the traffic can be trusted. */
export function PageLayout() {
  const root = useRef<HTMLDivElement>(null);
  const wall = useLatest(useStore().wall);
  useCovered(root);
  return (
    <div class={wall ? 'panels wall' : 'panels'} ref={root}>
      <div class="dock left">
        <StatusPanel />
        <Notices />
        <FileStatus />
        <AlertsPanel />
        {!wall && <SelectionPanel />}
      </div>
      <div class="dock middle">
        {!wall && <Hints />}
        {!wall && <Offers />}
        <EmptyScreen />
      </div>
      <div class="dock right">
        {!wall && <Toolbar />}
        {!wall && <DrawerPanel />}
      </div>
      <div class="dock foot">
        {!wall && <Legend />}
        <CreditsPanel />
        {!wall && <TowerControls />}
        {!wall && <ViewControls />}
      </div>
      <div class="dock bottom">{!wall && <TimelineBar />}</div>
      <FieldEditor />
      <DropZone />
    </div>
  );
}
