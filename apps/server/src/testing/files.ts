import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

/** The file is deleted when the running test ends. */
export function temporaryFile(name: string, content: string | Uint8Array): string {
  const folder = mkdtempSync(join(tmpdir(), 'datablock-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

/** Three aircraft fly east side by side, from 12:00 to 12:10 on 1 May 2024. */
export function tracksCsv(): string {
  const rows = ['time,id,lat,lon,kind'];
  for (let second = 0; second <= 600; second += 5) {
    const time = new Date(Date.UTC(2024, 4, 1, 12, 0, second)).toISOString();
    for (const i of [0, 1, 2]) rows.push(`${time},a${i},${50 + i / 10},${-8 + second / 500},aircraft`);
  }
  return rows.join('\n');
}
