import type { Identity, LookUp } from '@datablock/core';
import mids from '@michaeljfazio/mids/mids.json' with { type: 'json' };
import { usRegistration } from './registration.ts';
import type { IdentityTables } from './tables.ts';

const ADDRESS = /^[\da-f]{6}$/i;
/** An airline's callsign has a digit after its three letters, which a registration such as DABCD does not. */
const AIRLINE_CALLSIGN = /^([A-Z]{3})\d[A-Z\d]{0,4}$/;
/** The Maritime Identification Digits come first, or after the prefix of a station that is no ship (ITU-R M.585). */
const MMSI = /^(?=\d{9}$)(?:00|0|111|98|99|8)?([2-7]\d\d)/;

const COUNTRIES_BY_MID: Partial<Record<string, string[]>> = mids;

function aboutVessel({ id, type }: Identity): Partial<Identity> {
  return { country: COUNTRIES_BY_MID[MMSI.exec(id)?.[1] ?? '']?.[0], military: type === 'military' || undefined };
}

function aboutAircraft({ id, name = '', type = '' }: Identity, tables: IdentityTables): Partial<Identity> {
  const address = ADDRESS.test(id) ? parseInt(id, 16) : NaN;
  const block = tables.blocks?.find(({ first, last }) => address >= first && address <= last);
  const registration = usRegistration(address);
  return {
    registration,
    country: block?.country ?? (registration && 'US'),
    military: block?.military,
    operator: tables.airlines?.get(AIRLINE_CALLSIGN.exec(name)?.[1] ?? ''),
    ...tables.types?.get(type.toUpperCase()),
  };
}

/** Without tables, a look-up still finds what follows from an id alone: a US registration, and a ship's flag. */
export function lookUpIn(tables: IdentityTables = {}): LookUp {
  return (identity) => {
    if (identity.kind === 'vehicle') return identity;
    const found = identity.kind === 'vessel' ? aboutVessel(identity) : aboutAircraft(identity, tables);
    // Invented traffic has real types, but belongs to nobody.
    const fields = (identity.simulated ? ['model', 'airframe'] : Object.keys(found)) as (keyof Identity)[];
    const added = fields.filter((field) => identity[field] === undefined && found[field] !== undefined);
    return added.length > 0
      ? { ...identity, ...Object.fromEntries(added.map((field) => [field, found[field]])) }
      : identity;
  };
}
