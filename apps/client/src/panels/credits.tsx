import { useLatest, usePageState } from './use-state.ts';

const MAP_CREDITS = {
  'Natural Earth': 'https://www.naturalearthdata.com/',
  OurAirports: 'https://ourairports.com/data/',
  'GeoNames (CC BY)': 'https://www.geonames.org/',
};

export function Credits() {
  const sources = useLatest(usePageState().status)?.sources ?? [];
  const sourceCredits = new Set(sources.flatMap(({ credit }) => credit ?? []));
  return (
    <ul class="panel credits" aria-label="Credits">
      {[...sourceCredits].map((credit) => (
        <li key={credit}>{credit}</li>
      ))}
      {Object.entries(MAP_CREDITS).map(([name, url]) => (
        <li key={name}>
          <a href={url} target="_blank" rel="noreferrer">
            {name}
          </a>
        </li>
      ))}
    </ul>
  );
}
