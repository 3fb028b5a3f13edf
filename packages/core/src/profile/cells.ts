/** A label's text lies on a grid of monospace cells. */

const ASCII = /^[ -~]*$/;
const NO_WIDTH = /[\p{Mn}\p{Me}\p{Cf}]/u;
const DOUBLE_WIDTH =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}\u3000-\u30ff\uff01-\uff60]/u;
/** Control characters, line breaks and direction overrides in a value could garble the text around it. */
const UNPRINTABLE = /[\p{Cc}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069]/gu;

/** Returns the number of cells that a line of text takes. */
export function widthInCells(text: string): number {
  if (ASCII.test(text)) return text.length;
  let cells = 0;
  for (const character of text) cells += NO_WIDTH.test(character) ? 0 : DOUBLE_WIDTH.test(character) ? 2 : 1;
  return cells;
}

export const printable = (text: string) => (ASCII.test(text) ? text : text.normalize().replace(UNPRINTABLE, ' '));

/** Text that takes more than `cells` is cut, and ends in an ellipsis. */
export function cutToCells(text: string, cells: number): string {
  if (widthInCells(text) <= cells) return text;
  let [start, used] = ['', 0];
  for (const character of text) {
    used += widthInCells(character);
    if (used >= cells) break;
    start += character;
  }
  return `${start}…`;
}
