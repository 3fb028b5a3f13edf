import { expect, test } from 'vitest';
import { whyEmpty } from './empty-screen.tsx';

const ELSEWHERE = { targets: 2, bounds: [0, 0, 1, 1] };

test.each([
  [/filters hide all that is in view: 1 target/, ELSEWHERE, 1, 'clear filters'],
  [/2 targets elsewhere/, ELSEWHERE, 0, 'go to traffic'],
  [/a gap/, { bounds: ELSEWHERE.bounds, timeline: { live: false } }],
  [/No source has been heard/, { sources: [{ state: 'retrying' }] }],
  [/No target is reporting/, { sources: [{ state: 'live', lastHeard: 1 }] }],
  [/fallen silent/, { sources: [{ state: 'retrying', lastHeard: 1 }] }],
])('says %s', (text, status, filtered = 0, remedy = undefined) => {
  expect(whyEmpty({ targets: 0, bounds: [], sources: [], ...status }, filtered)).toEqual({
    text: expect.stringMatching(text),
    remedy,
  });
});
