import { render } from 'preact';
import { connect } from './connection/connect.ts';
import { openSocket } from './connection/socket.ts';
import './page.css';
import { Panels } from './panels/panels.tsx';
import { StateContext } from './panels/use-state.ts';
import { showScope } from './scope/scope.ts';
import { fitTraffic } from './state/fit-traffic.ts';
import { holdViewOfLostTarget } from './state/following.ts';
import { listenForShortcuts } from './state/shortcuts.ts';
import { State } from './state/state.ts';
import { syncWithStorage } from './state/storage.ts';
import { chooseTheme } from './state/theme-choice.ts';
import { syncWithUrl } from './state/url.ts';
import { applyTheme } from './theme.ts';
import { keepPlace } from './timeline/place.ts';
import { showTower } from './tower/show.ts';

const scope = document.getElementById('scope') as HTMLDivElement;
const state = new State(openSocket, scope.clientWidth, scope.clientHeight);

syncWithStorage(state);
chooseTheme(state);
state.theme.subscribe(applyTheme);
keepPlace(state);
syncWithUrl(state);
fitTraffic(state);
holdViewOfLostTarget(state);
listenForShortcuts(state);
connect(state);
showScope(scope, state);
showTower(scope, state);
render(
  <StateContext.Provider value={state}>
    <Panels />
  </StateContext.Provider>,
  document.getElementById('panels') as HTMLDivElement,
);
