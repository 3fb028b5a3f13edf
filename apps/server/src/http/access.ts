import { isIPv4 } from 'node:net';
import { UsageError } from '../errors.ts';

export interface AccessOptions {
  host: string;
  origin?: string;
  token?: string;
  public?: boolean;
  ingestToken?: string;
  operatorToken?: string;
}

export const isLoopback = (name: string) =>
  /^(([\w-]+\.)*localhost\.?|::1|\[::1\])$/i.test(name) || (isIPv4(name) && name.startsWith('127.'));

export const isExposed = ({ host, origin }: AccessOptions) => !isLoopback(host) || origin !== undefined;

/** Flags that would expose a server by accident are a usage error. */
export function checkAccess(access: AccessOptions): void {
  const { host, origin, token, ingestToken, operatorToken } = access;
  if (isExposed(access) && !token && !operatorToken && !access.public) {
    const cause = origin ? '--origin' : `--host ${host}`;
    throw new UsageError(`${cause} exposes the server: add --token TOKEN, or --public to let anyone watch`);
  }
  if (token && access.public) throw new UsageError('--public lets anyone watch, and --token does not: choose one');
  if (token && token === ingestToken)
    throw new UsageError('--ingest-token must differ from --token, or every viewer could push reports');
  if (operatorToken && operatorToken === token)
    throw new UsageError('--operator-token must differ from --token, or every viewer could edit');
  if (operatorToken && operatorToken === ingestToken)
    throw new UsageError('--operator-token must differ from --ingest-token, or every sender could watch and edit');
}
