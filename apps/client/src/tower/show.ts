import { first } from 'rxjs';
import type { State } from '../state/state.ts';
import { holdViewOnStand } from './hold-view.ts';
import { standAt } from './tower.ts';

/** Puts the tower view in `root` while there is a tower. Its code is loaded when it is first wanted. */
export function showTower(root: HTMLDivElement, state: State): void {
  holdViewOnStand(root, state);
  state.picked.subscribe((place) => {
    state.tool.next('select');
    standAt(state, place);
  });
  state.tower.pipe(first((tower) => tower !== undefined)).subscribe(() => {
    import('./view.ts')
      .then(({ openView }) => openView(root, state))
      .catch((error: Error) => state.drawingProblem.next(`The tower view did not load: ${error.message}`));
  });
}
