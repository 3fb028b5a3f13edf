/** By their code in ADS-B and ASTERIX. */
export const EMERGENCIES = ['none', 'general', 'lifeguard', 'minfuel', 'nordo', 'unlawful', 'downed'];

const CHARACTERS = '?ABCDEFGHIJKLMNOPQRSTUVWXYZ????? ???????????????0123456789??????';

/** A target's id, as readsb writes it. Addresses that ICAO did not assign are marked, so that the two never collide. */
export const addressId = (address: number, assigned: boolean) =>
  (assigned ? '' : '~') + address.toString(16).padStart(6, '0');

/** Eight characters of six bits each, from the byte at `at`. */
export function readCallsign(bytes: Uint8Array, at: number): string | undefined {
  let text = '';
  for (let i = at; i < at + 6; i += 3) {
    const four = (bytes[i] << 16) | (bytes[i + 1] << 8) | bytes[i + 2];
    for (let shift = 18; shift >= 0; shift -= 6) text += CHARACTERS[(four >> shift) & 63];
  }
  return text.includes('?') ? undefined : text.trim() || undefined;
}

/** The emitter category that OpenSky and ASTERIX give as an index into a list of their own. */
export const categoryFrom = (list: string) => {
  const categories = list.split(' ');
  return (index: number): string | undefined => (categories[index] === '-' ? undefined : categories[index]);
};
