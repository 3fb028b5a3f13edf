import type { FunctionComponent } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { ColumnsPanel } from '../files/columns.tsx';
import { FilesPanel } from '../files/files.tsx';
import { LabelControls } from '../panels/label-controls.tsx';
import { FiltersPanel } from '../panels/search/filters.tsx';
import { SearchBox } from '../panels/search/search.tsx';
import { TargetList } from '../panels/search/target-list.tsx';
import { SettingsPanel } from '../panels/settings/settings.tsx';
import { toggleDrawer } from '../store/actions.ts';
import { isFiltering } from '../store/filter.ts';
import type { DrawerName } from '../store/types.ts';
import { CloseButton, IconButton } from '../ui/controls.tsx';
import { useLatest, useStore } from '../ui/hooks.ts';
import { HelpPanel } from './help.tsx';

/** A drawer with no icon has no button in the toolbar. */
const DRAWERS: Record<DrawerName, { name: string; icon?: string; Content: FunctionComponent }> = {
  list: { name: 'Targets', icon: 'M2.5 4h1M6 4h7.5M2.5 8h1M6 8h7.5M2.5 12h1M6 12h7.5', Content: TargetList },
  filters: { name: 'Filters', icon: 'M2.5 3h11L9.5 8.2V13l-3-1.5V8.2z', Content: FiltersPanel },
  files: { name: 'Open and export', icon: 'M2 3.5h4L7.5 5H14v7.5H2z', Content: FilesPanel },
  settings: {
    name: 'Settings',
    icon: 'M2 5h6M12 5h2M2 11h2M8 11h6M8 5a2 2 0 1 0 4 0 2 2 0 1 0-4 0M4 11a2 2 0 1 0 4 0 2 2 0 1 0-4 0',
    Content: SettingsPanel,
  },
  help: { name: 'Help', icon: 'M5.2 5.6a2.8 2.8 0 1 1 4.3 2.4C8.5 8.6 8 9 8 10.2M8 13v.1', Content: HelpPanel },
  columns: { name: 'Columns', Content: ColumnsPanel },
};

export function DrawerPanel() {
  const open = useLatest(useStore().drawer);
  return open ? <OpenDrawer key={open} drawer={open} /> : null;
}

/** A drawer takes the focus as it opens, and gives it back as it closes. */
function OpenDrawer({ drawer }: { drawer: DrawerName }) {
  const store = useStore();
  const panel = useRef<HTMLElement>(null);
  useLayoutEffect(() => {
    const [opener, element] = [document.activeElement, panel.current];
    element?.focus({ preventScroll: true });
    return () => {
      if (opener instanceof HTMLElement && element?.contains(document.activeElement)) opener.focus();
    };
  }, []);
  const { name, Content } = DRAWERS[drawer];
  return (
    <section class="panel sheet drawer" aria-label={name} tabIndex={-1} ref={panel}>
      <header>
        <h2>{name}</h2>
        <CloseButton name={`Close ${name.toLowerCase()}`} onClick={() => store.drawer.next(undefined)} />
      </header>
      <Content />
    </section>
  );
}

export function Toolbar() {
  const store = useStore();
  const open = useLatest(store.drawer);
  const { filter } = useLatest(store.settings);
  return (
    <section class="panel toolbar" aria-label="Tools">
      <SearchBox />
      <div class="drawer-buttons">
        {(Object.keys(DRAWERS) as DrawerName[]).map(
          (drawer) =>
            DRAWERS[drawer].icon && (
              <IconButton
                key={drawer}
                name={DRAWERS[drawer].name}
                icon={DRAWERS[drawer].icon}
                pressed={drawer === open}
                marked={drawer === 'filters' && isFiltering(filter)}
                onClick={() => toggleDrawer(store, drawer)}
              />
            ),
        )}
      </div>
      <LabelControls />
    </section>
  );
}
