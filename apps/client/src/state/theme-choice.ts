import { combineLatest, distinctUntilChanged, fromEvent, map, startWith } from 'rxjs';
import { DARK, LIGHT } from '../theme.ts';
import type { State } from './state.ts';

/** The theme follows the system's until the user chooses one. */
export function chooseTheme(state: State): void {
  const daylight = matchMedia('(prefers-color-scheme: light)');
  combineLatest([state.preferences, fromEvent(daylight, 'change').pipe(startWith(undefined))])
    .pipe(
      map(([{ theme }]) => (theme === 'light' || (theme === 'system' && daylight.matches) ? LIGHT : DARK)),
      distinctUntilChanged(),
    )
    .subscribe((theme) => state.theme.next(theme));
}
