// Decides when each of three labels shows, while a map pans past them for a minute: node examples/label-timeline.js
import { labelTimeline } from 'datablock';

const SECONDS = 60;

// A presence interval is a time in which the label is in view. Its weight is the value of showing it for a second.
const labels = [
  { name: 'Calais', presence: [[0, 45]], weight: 3 },
  { name: 'Dover', presence: [[0, 60]], weight: 2 },
  { name: 'Deal', presence: [[15, 60]], weight: 1 },
];
// In a conflict interval, two labels would overlap.
const conflicts = [
  { between: [0, 1], during: [10, 20] },
  { between: [1, 2], during: [50, 60] },
];

const MODELS = {
  AM1: 'a label shows for all of its presence, or not at all',
  AM2: 'it may leave early, for a conflict',
  AM3: 'it may also come late, after one',
};

for (const [model, meaning] of Object.entries(MODELS)) {
  const { active, value } = await labelTimeline({ labels, conflicts }, { model, method: 'ilp' });
  console.log(`${model}: ${meaning}. Value ${value}`);
  labels.forEach(({ name }, i) => {
    const shows = (time) => active[i].some(([from, to]) => from <= time && time < to);
    console.log(name.padStart(8), Array.from({ length: SECONDS }, (_, time) => (shows(time) ? '#' : '.')).join(''));
  });
}
