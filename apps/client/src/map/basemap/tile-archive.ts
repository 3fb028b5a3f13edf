/** A PMTiles archive has tiles and no style, so one is made for it that needs no fonts or icons from elsewhere. */
import { layers, namedFlavor } from '@protomaps/basemaps';
import { addProtocol, type LayerSpecification, type StyleSpecification } from 'maplibre-gl';
import { PMTiles, Protocol, TileType } from 'pmtiles';
import { cssColor, DARK, LIGHT, type Theme } from '../../store/theme.ts';

const SOURCE = 'archive';

const protocol = new Protocol({ metadata: true });
addProtocol('pmtiles', protocol.tile);

export async function styleOfArchive(
  url: string,
  scheme: Theme['scheme'],
): Promise<{ style: StyleSpecification; hasNames: boolean }> {
  const archive = new PMTiles(url);
  protocol.add(archive);
  const source = { url: `pmtiles://${url}` };
  if ((await archive.getHeader()).tileType !== TileType.Mvt) {
    const sources = { [SOURCE]: { ...source, type: 'raster', tileSize: 256 } } as const;
    return {
      style: { version: 8, sources, layers: [{ id: 'tiles', type: 'raster', source: SOURCE }] },
      hasNames: true,
    };
  }
  const metadata = (await archive.getMetadata()) as { vector_layers?: { id: string }[] };
  const names = metadata.vector_layers?.map(({ id }) => id) ?? [];
  const drawn = names.includes('earth') ? protomapsLayers(scheme) : names.map((name) => outlines(name, scheme));
  return {
    style: { version: 8, sources: { [SOURCE]: { ...source, type: 'vector' } }, layers: drawn },
    hasNames: false,
  };
}

const colorsOf = (scheme: Theme['scheme']) => (scheme === 'dark' ? DARK : LIGHT).colors;

function protomapsLayers(scheme: Theme['scheme']): LayerSpecification[] {
  const { land, sea } = colorsOf(scheme);
  const [earth, water] = [land, sea].map(cssColor);
  const flavor = { ...namedFlavor(scheme === 'dark' ? 'black' : 'white'), background: water, earth, water };
  return layers(SOURCE, flavor).filter(({ type }) => type !== 'symbol');
}

const outlines = (name: string, scheme: Theme['scheme']): LayerSpecification => ({
  id: name,
  type: 'line',
  source: SOURCE,
  'source-layer': name,
  paint: { 'line-color': cssColor(colorsOf(scheme).coast) },
});
