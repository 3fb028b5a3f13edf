// Shows on standard error that a long job is getting on. Standard output is left to the program that runs afterwards.
const { stderr } = process;

const CHECK_EVERY_MS = 200;
/** A log or a pipe gets a line this often, where a terminal has one line that is redrawn. */
const LINE_EVERY_S = 5;

/** `detail` says how far the job is. The function that is returned ends the display with the job's outcome. */
export function showProgress(doing, detail) {
  const redraws = stderr.isTTY && process.env.TERM !== 'dumb';
  const start = performance.now();
  const seconds = () => Math.floor((performance.now() - start) / 1000);
  // A line that wrapped could not be redrawn.
  const redraw = (text) => stderr.write(`\r${text.slice(0, (stderr.columns || 80) - 1)}\x1b[K`);
  let nextLine = LINE_EVERY_S;

  function show() {
    const text = `${doing}: ${detail()} (${seconds()} s)`;
    if (redraws) redraw(text);
    else if (seconds() >= nextLine) {
      nextLine = seconds() + LINE_EVERY_S;
      stderr.write(`${text}\n`);
    }
  }

  if (redraws) redraw(`${doing}...`);
  else stderr.write(`${doing}...\n`);
  const timer = setInterval(show, CHECK_EVERY_MS);
  return (outcome) => {
    clearInterval(timer);
    if (redraws) redraw('');
    stderr.write(`${doing}: ${outcome} (${seconds()} s)\n`);
  };
}
