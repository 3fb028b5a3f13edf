import { readFile } from 'node:fs/promises';
import type { Page } from 'playwright-core';

/** Presses Export in the open drawer, and gives the file that the browser saves. */
export async function saveExport(page: Page) {
  const [file] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('button', { name: 'Export', exact: true }).click(),
  ]);
  return { name: file.suggestedFilename(), text: await readFile(await file.path(), 'utf8') };
}
