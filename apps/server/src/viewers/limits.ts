/** The most that a viewer or a flag may ask for: well beyond any real use, and short of what would stall a server. */
export const LIMITS = {
  messageBytes: 64 * 1024,
  /** A side of the view: two 8K screens. */
  viewPx: 16_384,
  labelPx: 1024,
  /** A shorter leader would leave no room beside the symbol. */
  leaderPx: [6, 200] as const,
  textPx: 64,
  labels: 1_000_000,
  speed: 1000,
  /** Characters in an id or a search. */
  text: 256,
  pins: 256,
  panels: 32,
  trails: 1000,
  /** What an alert may look across, in metres and seconds. */
  alertRange: 200_000,
  alertLookAhead: 3600,
};
