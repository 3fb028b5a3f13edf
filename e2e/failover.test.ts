import { expect, test } from 'vitest';
import { ask } from '../apps/server/src/testing/http.ts';
import { describeWithNats, startNats } from '../apps/server/src/testing/nats.ts';
import { localProxy } from '../apps/server/src/testing/proxy.ts';
import { describeInBrowser, frameWhere, openPage, PATIENCE, serve } from './testing/browser.ts';

describeWithNats('two servers', () =>
  describeInBrowser('behind a proxy', () => {
    test('a viewer who signed in once goes over to the other server, with view and selection', async () => {
      const [nats, proxy] = await Promise.all([startNats(), localProxy('/radar/')]);
      const flags = ['push:', '--nats', nats.url, '--origin', proxy.url, '--token', 'watch', '--ingest-token', 'feed'];
      const [first, second] = await Promise.all([serve('serve', ...flags), serve('serve', ...flags)]);
      proxy.servers.push(first.url, second.url);
      const send = ({ url }, id, lon) =>
        ask(
          `${url}api/reports`,
          { Authorization: 'Bearer feed' },
          JSON.stringify({ id, kind: 'vessel', lat: 52, lon }),
        );
      const push = (...args) => expect.poll(() => send(...args), PATIENCE).toMatchObject({ status: 200 });
      await push(first, 'chosen', 4.1);

      const page = await openPage(`${proxy.url}?token=watch#map=8/52/4&select=chosen`);
      const before = await frameWhere(page, ({ targets }) => targets[0]?.label);
      expect(page.url()).not.toContain('watch');
      expect(await page.context().cookies()).toMatchObject([{ path: '/radar', httpOnly: true, sameSite: 'Lax' }]);

      proxy.servers.shift();
      await first.stop('SIGKILL');
      await push(second, 'later', 3.9);
      const after = await frameWhere(page, ({ targets }) => targets.filter(({ label }) => label).length === 2);
      const { x, y } = before.targets[0];
      expect(after.targets.find(({ id }) => id === 'chosen')).toMatchObject({ x, y, label: expect.anything() });
      expect(new URL(page.url()).hash).toMatch(/map=8(\.0+)?\/52.*select=chosen/);
      await page.getByRole('heading', { name: 'chosen' }).waitFor();
    });
  }),
);
