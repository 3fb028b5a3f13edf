import { clamp, FOOT } from '@datablock/core';

export type Color = readonly [number, number, number];

const DARK_COLORS = {
  sea: [7, 13, 20],
  land: [17, 27, 36],
  coast: [44, 68, 84],
  border: [35, 50, 63],
  place: [88, 108, 122],
  airport: [84, 122, 146],
  ring: [52, 80, 96],
  ownMap: [124, 114, 180],
  ground: [126, 140, 150],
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
  /** There is one colour for each of `ALTITUDE_STOPS`. None is red, which is kept for alerts. */
  altitudes: Color[];
}

/** The colour stops, in metres, are closer together low down, where smaller differences in altitude matter. */
export const ALTITUDE_STOPS = [0, 4000, 10_000, 20_000, 30_000, 40_000].map((feet) => feet * FOOT);

export const DARK: Theme = {
  scheme: 'dark',
  colors: DARK_COLORS,
  altitudes: [
    [226, 156, 84],
    [186, 196, 88],
    [96, 200, 128],
    [64, 196, 204],
    [88, 156, 240],
    [172, 136, 240],
  ],
};

export const LIGHT: Theme = {
  scheme: 'light',
  colors: {
    sea: [218, 229, 237],
    land: [246, 246, 241],
    coast: [156, 178, 194],
    border: [204, 206, 206],
    place: [128, 136, 142],
    airport: [104, 136, 164],
    ring: [150, 170, 186],
    ownMap: [124, 100, 188],
    ground: [112, 122, 132],
    aircraft: [0, 116, 150],
    vessel: [16, 128, 84],
    vehicle: [160, 104, 8],
    leader: [112, 128, 142],
    label: [8, 16, 24],
    labelDetail: [48, 66, 82],
    selected: [168, 24, 148],
    panel: [252, 253, 254],
    edge: [196, 207, 216],
    text: [28, 42, 54],
    muted: [82, 99, 113],
    accent: [0, 102, 136],
    good: [12, 112, 70],
    warning: [140, 84, 0],
    alert: [196, 24, 24],
  },
  altitudes: [
    [196, 108, 16],
    [132, 136, 0],
    [24, 144, 72],
    [0, 136, 152],
    [32, 104, 208],
    [116, 76, 204],
  ],
};

export const cssColor = (color: Color) => `rgb(${color.join()})`;

/** Returns the colour that lies a share of the way from one to another. */
export function mixColors(from: Color, to: Color, share: number): Color {
  const part = (i: number) => Math.round(from[i] * (1 - share) + to[i] * share);
  return [part(0), part(1), part(2)];
}

export function altitudeColor({ altitudes }: Theme, altitude: number): Color {
  const above = ALTITUDE_STOPS.findIndex((stop, i) => i > 0 && (stop > altitude || i === ALTITUDE_STOPS.length - 1));
  const [low, high] = [ALTITUDE_STOPS[above - 1], ALTITUDE_STOPS[above]];
  return mixColors(altitudes[above - 1], altitudes[above], clamp((altitude - low) / (high - low), 0, 1));
}

/** Gives style sheets each colour as a variable: `labelDetail` is `--label-detail`. */
export function applyTheme({ scheme, colors }: Theme): void {
  const { style } = document.documentElement;
  style.colorScheme = scheme;
  for (const [name, color] of Object.entries(colors))
    style.setProperty(`--${name.replace(/[A-Z]/g, '-$&').toLowerCase()}`, cssColor(color));
}

/** A profile's colours keep these ratios of contrast with the map, so that those chosen for one theme read on the other. */
const MIN_CONTRAST = { mark: 1.5, text: 3 };

function luminanceOf(color: Color): number {
  const [red, green, blue] = color.map((part) => (part / 255) ** 2.2);
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

function parseColor(hex: string): Color {
  const digits = hex.length === 4 ? hex.replace(/\w/g, '$&$&') : hex;
  const part = (i: number) => parseInt(digits.slice(1 + 2 * i, 3 + 2 * i), 16);
  return [part(0), part(1), part(2)];
}

/** Returns a profile's colour, mixed with the theme's colour of text if it would be lost against the land. */
export function legibleColor(hex: string, { colors: { land, label } }: Theme, use: keyof typeof MIN_CONTRAST): Color {
  const [chosen, ground] = [parseColor(hex), luminanceOf(land) + 0.05];
  for (let share = 0; share < 1; share += 0.1) {
    const color = mixColors(chosen, label, share);
    const ratio = (luminanceOf(color) + 0.05) / ground;
    if (Math.max(ratio, 1 / ratio) >= MIN_CONTRAST[use]) return color;
  }
  return label;
}
