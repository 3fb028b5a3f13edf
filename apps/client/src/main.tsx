import { render } from 'preact';
import { connect } from './connection/connect.ts';
import { followProfileDuringFiles, loadLayers } from './connection/profile.ts';
import { loadChart, loadCoverages } from './connection/reference.ts';
import { openSocket } from './connection/socket.ts';
import { showMap } from './map/map.ts';
import { PageLayout } from './shell/layout.tsx';
import { listenForShortcuts } from './shell/shortcuts.ts';
import { chooseTheme, fitTraffic, followProfileFilter, holdViewOfLostTarget } from './store/effects.ts';
import { roadSpeedUnit } from './store/preferences.ts';
import { syncWithStorage } from './store/storage.ts';
import { Store } from './store/store.ts';
import { applyTheme } from './store/theme.ts';
import { syncWatch } from './store/watch.ts';
import { syncWholeTracks } from './store/whole-tracks.ts';
import { syncPlayback } from './timeline/playback.ts';
import { showTower } from './tower/show.ts';
import { StoreContext } from './ui/hooks.ts';
import { syncWithUrl } from './url/url.ts';
import './styles.css';

const scope = document.getElementById('scope') as HTMLDivElement;
const store = new Store(openSocket, scope.clientWidth, scope.clientHeight);

syncWithStorage(store, roadSpeedUnit());
chooseTheme(store);
store.theme.subscribe(applyTheme);
syncPlayback(store);
syncWithUrl(store);
fitTraffic(store);
followProfileFilter(store);
syncWholeTracks(store);
syncWatch(store);
holdViewOfLostTarget(store);
listenForShortcuts(store);
connect(store);
followProfileDuringFiles(store);
loadLayers(store);
loadChart(store);
loadCoverages(store);
showMap(scope, store);
showTower(scope, store);
render(
  <StoreContext.Provider value={store}>
    <PageLayout />
  </StoreContext.Provider>,
  document.getElementById('panels') as HTMLDivElement,
);
