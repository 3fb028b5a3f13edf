/** Each session thread runs this file, which is an entry point of the server's bundle. */
import { ignoreError } from '../errors.ts';
import { openSharedHistory } from '../recording/shared-history.ts';
import { DataFolder } from '../reference/data-folder.ts';
import { enterThread } from '../threads.ts';
import type { HostData } from './messages.ts';
import { Replica } from './replica.ts';
import { SessionHost } from './session-host.ts';

const { data, port } = enterThread<HostData>();
const { display, ports } = data;
const [history, lookUp] = await Promise.all([
  display.hasHistory ? openSharedHistory(ports.history) : undefined,
  new DataFolder(display.data, ignoreError).lookUp(),
]);
new SessionHost(port, data, new Replica(ports.replica), { history, lookUp });
