/** Red, green and blue, from 0 to 255. */
export type Color = readonly [number, number, number];

const DARK_COLORS = {
  sea: [7, 13, 20],
  land: [17, 27, 36],
  coast: [44, 68, 84],
  border: [35, 50, 63],
  aircraft: [86, 200, 216],
  vessel: [110, 206, 150],
  vehicle: [214, 180, 106],
  leader: [104, 134, 150],
  label: [240, 247, 250],
  labelDetail: [168, 196, 208],
  selected: [255, 224, 130],
  panel: [12, 20, 28],
  edge: [38, 54, 67],
  text: [190, 205, 214],
  muted: [133, 153, 166],
  accent: [86, 200, 216],
  good: [110, 206, 150],
  warning: [240, 184, 84],
  alert: [255, 112, 104],
} satisfies Record<string, Color>;

export interface Theme {
  scheme: 'dark' | 'light';
  colors: Record<keyof typeof DARK_COLORS, Color>;
}

export const DARK: Theme = { scheme: 'dark', colors: DARK_COLORS };

/** Gives style sheets each colour as a variable: `labelDetail` is `--label-detail`. */
export function applyTheme({ scheme, colors }: Theme): void {
  const { style } = document.documentElement;
  style.colorScheme = scheme;
  for (const [name, color] of Object.entries(colors))
    style.setProperty(`--${name.replace(/[A-Z]/g, '-$&').toLowerCase()}`, `rgb(${color.join(' ')})`);
}
