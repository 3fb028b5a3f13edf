/** ADS-B and ASTERIX number the emergency states in this order. */
export const EMERGENCIES = ['none', 'general', 'lifeguard', 'minfuel', 'nordo', 'unlawful', 'downed'];

const CHARACTERS = '?ABCDEFGHIJKLMNOPQRSTUVWXYZ????? ???????????????0123456789??????';

/** An aircraft's id is its address as readsb writes it, with a `~` before one that ICAO did not assign. */
export const addressId = (address: number, assigned: boolean) =>
  (assigned ? '' : '~') + address.toString(16).padStart(6, '0');

/** A callsign is eight characters of six bits each. */
export function readCallsign(bytes: Uint8Array, at: number): string | undefined {
  let text = '';
  for (let i = at; i < at + 6; i += 3) {
    const four = (bytes[i] << 16) | (bytes[i + 1] << 8) | bytes[i + 2];
    for (let shift = 18; shift >= 0; shift -= 6) text += CHARACTERS[(four >> shift) & 63];
  }
  return text.includes('?') ? undefined : text.trim() || undefined;
}

/** OpenSky and ASTERIX each code the emitter category as an index into their own list, in which `-` means none. */
export const categoryLookup = (list: string) => {
  const categories = list.split(' ');
  return (index: number): string | undefined => (categories[index] === '-' ? undefined : categories[index]);
};
