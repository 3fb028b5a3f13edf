const TONES_HZ = [880, 660];
const TONE_S = 0.18;
const VOLUME = 0.15;

let audio: AudioContext | undefined;

/** Plays two falling tones. Browsers allow no sound until the user has touched the page. */
export function chime(): void {
  if (navigator.userActivation?.hasBeenActive === false) return;
  const context = (audio ??= new AudioContext());
  void context.resume();
  TONES_HZ.forEach((frequency, i) => {
    const start = context.currentTime + i * TONE_S;
    const tone = new OscillatorNode(context, { frequency });
    const volume = new GainNode(context);
    volume.gain.setValueAtTime(VOLUME, start).exponentialRampToValueAtTime(VOLUME / 100, start + TONE_S);
    tone.connect(volume).connect(context.destination);
    tone.start(start);
    tone.stop(start + TONE_S);
  });
}
