import { expect, test } from 'vitest';
import { splitLines } from './lines.ts';

test('lines keep their numbers wherever a chunk ends', () => {
  const text = 'a\r\nb\n\nc\rd';
  for (let cut = 0; cut <= text.length; cut++) {
    const lines = [];
    const splitter = splitLines((line, number) => lines.push(number + line));
    for (const chunk of [text.slice(0, cut), '', text.slice(cut)]) splitter.push(chunk);
    splitter.end();
    expect(lines).toEqual(['1a', '2b', '3', '4c', '5d']);
  }
});
