/** These limits on what a viewer or a flag may ask are well beyond real use, and short of stalling a server. */
export const SERVER_LIMITS = {
  viewers: 2000,
  /** Each reader of /api/targets holds a page of about half a megabyte. */
  targetReaders: 256,
  eventReaders: 1000,
  /** A reader of events is dropped once this much waits for it, beyond what the system buffers. */
  unsentEventBytes: 256 * 1024,
  /** Once this many events wait for the webhook, the oldest make way. */
  webhookEvents: 10_000,
  /** A live target takes about 3 kB of memory. */
  targets: 250_000,
  bodyBytes: 8 * 2 ** 20,
  totalBodyBytes: 64 * 2 ** 20,
  /** A request or a response that makes no progress for this long is dropped. */
  stalledSeconds: 60,
  /** This many requests may wait on one connection, behind the one that is being answered. */
  pipelinedRequests: 32,
  /** An address may show this many wrong tokens at once, and then one more in each so many seconds. */
  guessBurst: 20,
  guessSeconds: 6,
  profileBytes: 2 ** 20,
  /** Parsing and drawing a larger layer would stall the page. */
  layerBytes: 20 * 2 ** 20,
  messageBytes: 64 * 1024,
  /** A page sends about ten messages a second. The burst allows for those that pile up while the network stalls. */
  messagesPerSecond: 100,
  messageBurst: 300,
  /** Checking label rules takes up to a millisecond a kilobyte, so a socket is read no faster than this. */
  messageBytesPerSecond: 200 * 1024,
  /** A side of the view may be as long as two 8K screens. */
  viewPx: 16_384,
  labelPx: 1024,
  /** A shorter leader would leave no room beside the symbol. */
  leaderPx: [6, 200] as const,
  textPx: 64,
  labels: 1_000_000,
  speed: 1000,
  /** An id or a search may have this many characters. */
  textLength: 256,
  pins: 256,
  panels: 32,
  trails: 1000,
  /** An alert's range is in metres, and its look-ahead in seconds. */
  alertRange: 200_000,
  alertLookAhead: 3600,
};
