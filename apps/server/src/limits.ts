/** The most that a viewer or a flag may ask for: well beyond any real use, and short of what would stall a server. */
export const SERVER_LIMITS = {
  viewers: 1000,
  /** Live ones. They take about 3 kB each. */
  targets: 150_000,
  /** Of one push, and of all that are being received at one time. */
  bodyBytes: 8 * 2 ** 20,
  allBodiesBytes: 64 * 2 ** 20,
  messageBytes: 64 * 1024,
  /** A page sends about ten. The burst allows for those that pile up while the network stalls. */
  messagesPerSecond: 100,
  messageBurst: 300,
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
