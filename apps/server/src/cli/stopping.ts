/** Resolves when the process is told to stop. A second signal ends it at once. */
export function stopSignal(): Promise<NodeJS.Signals> {
  return new Promise((resolve) => {
    function stop(signal: NodeJS.Signals) {
      process.off('SIGINT', stop).off('SIGTERM', stop);
      resolve(signal);
    }
    process.on('SIGINT', stop).on('SIGTERM', stop);
  });
}
