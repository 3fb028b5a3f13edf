import { render } from 'preact';
import { connect } from './connection/connect.ts';
import { openSocket } from './connection/socket.ts';
import { showMap } from './map/map.ts';
import { Panels } from './shell/layout.tsx';
import { listenForShortcuts } from './shell/shortcuts.ts';
import { chooseTheme, fitTraffic, holdViewOfLostTarget } from './store/effects.ts';
import { syncWithStorage } from './store/storage.ts';
import { Store } from './store/store.ts';
import { applyTheme } from './store/theme.ts';
import { keepPlace } from './timeline/playback.ts';
import { showTower } from './tower/show.ts';
import { StateContext } from './ui/hooks.ts';
import { syncWithUrl } from './url/url.ts';
import './styles.css';

const scope = document.getElementById('scope') as HTMLDivElement;
const state = new Store(openSocket, scope.clientWidth, scope.clientHeight);

syncWithStorage(state);
chooseTheme(state);
state.theme.subscribe(applyTheme);
keepPlace(state);
syncWithUrl(state);
fitTraffic(state);
holdViewOfLostTarget(state);
listenForShortcuts(state);
connect(state);
showMap(scope, state);
showTower(scope, state);
render(
  <StateContext.Provider value={state}>
    <Panels />
  </StateContext.Provider>,
  document.getElementById('panels') as HTMLDivElement,
);
