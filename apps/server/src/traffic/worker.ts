/** The traffic thread runs this file, which is an entry point of the server's bundle. */
import { enterThread } from '../threads.ts';
import { openTraffic, type TrafficOptions } from './open.ts';
import { serveTraffic } from './service.ts';

const { data, port } = enterThread<TrafficOptions>();
serveTraffic(port, () => openTraffic(data));
