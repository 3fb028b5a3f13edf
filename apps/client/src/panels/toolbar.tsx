import { toggleDrawer } from '../state/actions.ts';
import type { Drawer } from '../state/state.ts';
import { IconButton } from './controls.tsx';
import { DRAWERS } from './drawer.tsx';
import { isFiltering } from './finding/filters.tsx';
import { Search } from './finding/search.tsx';
import { LabelControls } from './label-controls.tsx';
import { useLatest, usePageState } from './use-state.ts';

export function Toolbar() {
  const state = usePageState();
  const open = useLatest(state.drawer);
  const { filter } = useLatest(state.settings);
  return (
    <section class="panel toolbar" aria-label="Tools">
      <Search />
      <div class="drawer-buttons">
        {(Object.keys(DRAWERS) as Drawer[]).map((drawer) => (
          <IconButton
            key={drawer}
            name={DRAWERS[drawer].name}
            icon={DRAWERS[drawer].icon}
            pressed={drawer === open}
            marked={drawer === 'filters' && isFiltering(filter)}
            onClick={() => toggleDrawer(state, drawer)}
          />
        ))}
      </div>
      <LabelControls />
    </section>
  );
}
