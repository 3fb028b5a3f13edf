import { useLatest, useStore } from '../ui/hooks.ts';

export const NOT_CERTIFIED = 'Not certified for separating real traffic';

const MAP_CREDITS = {
  'Natural Earth': 'https://www.naturalearthdata.com/',
  OurAirports: 'https://ourairports.com/data/',
  'GeoNames (CC BY)': 'https://www.geonames.org/',
};

export function CreditsPanel() {
  const store = useStore();
  const sources = useLatest(store.status)?.sources ?? [];
  const credits = new Set([...sources.map(({ credit }) => credit), useLatest(store.mapCredit)].filter(Boolean));
  return (
    <ul class="panel credits" aria-label="Credits">
      <li>{NOT_CERTIFIED}</li>
      {[...credits].map((credit) => (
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
