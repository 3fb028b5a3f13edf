import { seededRandom } from '../../random.ts';

/** Returns the points at a time. Each weaves along a curve whose rate of turn keeps changing, at about `speed` px/s. */
export function curvingPoints({ count, speed, width, height, seed = 1 }) {
  const random = seededRandom(seed);
  const wave = (share) => {
    const radius = share * (80 + 240 * random());
    return {
      radius,
      rate: (share * speed * (0.5 + random()) * Math.sign(random() - 0.5)) / radius,
      phase: 7 * random(),
    };
  };
  const curves = Array.from({ length: count }, () => ({
    x: width * random(),
    y: height * random(),
    waves: [wave(1), wave(0.3)],
  }));
  return (time) =>
    curves.map(({ x, y, waves }, i) => {
      for (const { radius, rate, phase } of waves) {
        x += radius * (Math.cos(phase + rate * time) - Math.cos(phase) / 2);
        y += radius * (Math.sin(phase + rate * time) - Math.sin(phase) / 2);
      }
      return { id: `p${i}`, x, y };
    });
}
