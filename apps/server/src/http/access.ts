import { isIPv4 } from 'node:net';
import { UsageError } from '../errors.ts';

export interface AccessOptions {
  host: string;
  origin?: string;
  token?: string;
  public?: boolean;
  ingestToken?: string;
}

export const isLoopback = (name: string) =>
  /^(([\w-]+\.)*localhost\.?|::1|\[::1\])$/i.test(name) || (isIPv4(name) && name.startsWith('127.'));

export const isExposed = ({ host, origin }: AccessOptions) => !isLoopback(host) || origin !== undefined;

/** Flags that would expose a server by accident are a usage error. */
export function checkAccess(access: AccessOptions): void {
  const { host, origin, token, ingestToken } = access;
  if (isExposed(access) && !token && !access.public) {
    const cause = origin ? '--origin' : `--host ${host}`;
    throw new UsageError(`${cause} exposes the server: add --token TOKEN, or --public to let anyone watch`);
  }
  if (token && access.public) throw new UsageError('--public lets anyone watch, and --token does not: choose one');
  if (token && token === ingestToken)
    throw new UsageError('--ingest-token must differ from --token, or every viewer could push reports');
}
