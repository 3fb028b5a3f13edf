// Labels on moving points with deck.gl. Run `npm pack` in the clone's root, and then `npm install` and `npm start` here.
import { Deck } from '@deck.gl/core';
import { ScatterplotLayer } from '@deck.gl/layers';
import { PlannedLabelLayer } from 'datablock/deck';

const NAMES = ['Albatross', 'Möwe', 'Чайка', 'نورس', 'Γλάρος', 'שחף'];

/** Each of 150 invented boats sails round a circle of its own. */
const boatsAt = (seconds) =>
  Array.from({ length: 150 }, (_, id) => {
    const knots = 4 + (id % 9);
    const angle = id + (seconds * knots) / (id % 2 ? 200 : -200);
    const lon = 0.6 * ((id * 0.7549) % 1) - 0.3 + 0.03 * Math.cos(angle);
    const lat = 0.4 * ((id * id * 0.5698) % 1) - 0.2 + 0.03 * Math.sin(angle);
    return { id, name: `${NAMES[id % NAMES.length]} ${id}`, knots, position: [lon, lat] };
  });

const deck = new Deck({
  parent: document.getElementById('map'),
  initialViewState: { longitude: 0, latitude: 0, zoom: 10.5 },
  controller: true,
});

function draw(milliseconds) {
  const boats = boatsAt(milliseconds / 1000);
  const layers = [
    new ScatterplotLayer({
      id: 'boats',
      data: boats,
      radiusUnits: 'pixels',
      getRadius: 3,
      getFillColor: [255, 190, 80],
    }),
    new PlannedLabelLayer({
      id: 'labels',
      data: boats,
      getId: (boat) => boat.id,
      getPosition: (boat) => boat.position,
      getText: (boat) => `${boat.name}\n${boat.knots} kn`,
      getColor: [255, 255, 255],
      pickable: true,
      autoHighlight: true,
      onClick: ({ object }) => (document.querySelector('output').value = object.name),
      onLabels: (labels) => (window.labels = labels),
    }),
  ];
  deck.setProps({ layers });
  requestAnimationFrame(draw);
}
requestAnimationFrame(draw);

// For the browser's console, as `window.labels` is.
window.project = (boat) => deck.getViewports()[0].project(boat.position);
