/** Registrations in the United States leave out I and O, which look like digits. */
const LETTERS = 'ABCDEFGHJKLMNPQRSTUVWXYZ';
const [N1, N99999] = [0xa00001, 0xadf7c7];
/** So many addresses share their first digit, their first two, three and four. */
const SHARING = [101_711, 10_111, 951, 35];
/** A number may end in no letter, one or two, which makes so many endings. */
const ENDINGS = 1 + LETTERS.length * (LETTERS.length + 1);

/** The United States give out their addresses in the order of their registrations, from N1, N1A and N1AA to N99999. */
export function usRegistration(address: number): string | undefined {
  if (!(address >= N1 && address <= N99999)) return undefined;
  let rest = address - N1;
  let registration = 'N';
  for (const [place, size] of SHARING.entries()) {
    if (place > 0) {
      if (rest < ENDINGS) return registration + endingOf(rest);
      rest -= ENDINGS;
    }
    registration += Math.floor(rest / size) + (place === 0 ? 1 : 0);
    rest %= size;
  }
  return registration + `${LETTERS}0123456789`.charAt(rest - 1);
}

function endingOf(index: number): string {
  if (index === 0) return '';
  const each = LETTERS.length + 1;
  return LETTERS.charAt(Math.floor((index - 1) / each)) + LETTERS.charAt(((index - 1) % each) - 1);
}
