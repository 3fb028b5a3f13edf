// Labels on moving points with MapLibre. Run `npm pack` in the clone's root, and then `npm install` and `npm start` here.
import { PlannedLabels } from 'datablock/maplibre';
import { MapLibreMap, setWorkerUrl } from 'maplibre-gl';
import workerUrl from 'maplibre-gl/dist/maplibre-gl-worker.mjs?worker&url';
import 'maplibre-gl/dist/maplibre-gl.css';

const NAMES = ['Albatross', 'Möwe', 'Чайка', 'نورس', 'Γλάρος', 'שחף'];

/** Each of 150 invented boats sails round a circle of its own. */
const boatsAt = (seconds) => ({
  type: 'FeatureCollection',
  features: Array.from({ length: 150 }, (_, id) => {
    const knots = 4 + (id % 9);
    const angle = id + (seconds * knots) / (id % 2 ? 200 : -200);
    const lon = 0.6 * ((id * 0.7549) % 1) - 0.3 + 0.03 * Math.cos(angle);
    const lat = 0.4 * ((id * id * 0.5698) % 1) - 0.2 + 0.03 * Math.sin(angle);
    const properties = { name: `${NAMES[id % NAMES.length]} ${id}`, knots };
    return { type: 'Feature', id, properties, geometry: { type: 'Point', coordinates: [lon, lat] } };
  }),
});

// MapLibre itself needs this under a bundler. The labels use no worker.
setWorkerUrl(workerUrl);
const map = new MapLibreMap({
  container: 'map',
  center: [0, 0],
  zoom: 10.5,
  style: {
    version: 8,
    sources: { boats: { type: 'geojson', data: boatsAt(0) } },
    layers: [
      { id: 'boats', type: 'circle', source: 'boats', paint: { 'circle-radius': 3, 'circle-color': '#ffbe50' } },
    ],
  },
});

const labels = new PlannedLabels({
  getText: ({ properties }) => `${properties.name}\n${properties.knots} kn`,
  getColor: () => 'white',
  onLabels: (shown) => (window.labels = shown),
});
map.addControl(labels);
map.on('click', ({ point }) => {
  const boat = labels.featureAt(point);
  if (boat) document.querySelector('output').value = boat.properties.name;
});

function move() {
  const boats = boatsAt(performance.now() / 1000);
  map.getSource('boats').setData(boats);
  labels.setData(boats);
}
map.on('load', () => setInterval(move, 100));

// For the browser's console, as `window.labels` is.
window.project = (boat) => Object.values(map.project(boat.geometry.coordinates));
