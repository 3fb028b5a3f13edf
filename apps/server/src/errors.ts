/** A usage error makes the process exit with 2. Any other error makes it exit with 1. */
export class UsageError extends Error {}

export const messageOf = (error: unknown) => (error instanceof Error ? error.message : String(error));

/** A route or a guard throws an HttpError to answer a request with a status and its cause. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    cause: string,
    /** A caller that gets 429 or 503 should wait this many seconds. */
    readonly retryAfter = 2,
  ) {
    super(cause);
  }

  get headers(): Record<string, string> {
    return {
      'Content-Type': 'text/plain; charset=utf-8',
      'Cache-Control': 'no-store',
      ...(this.status === 401 && { 'WWW-Authenticate': 'Bearer' }),
      ...((this.status === 429 || this.status === 503) && { 'Retry-After': String(this.retryAfter) }),
    };
  }
}

const CAUSES: Partial<Record<string, string>> = {
  ENOENT: 'no such file',
  ENOTDIR: 'no such file',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  ECONNREFUSED: 'connection refused',
  ECONNRESET: 'the connection was cut',
  EPIPE: 'the connection was cut',
  ETIMEDOUT: 'the connection timed out',
  ENOTFOUND: 'no such host',
  EAI_AGAIN: 'the host name could not be looked up',
  EHOSTUNREACH: 'the host cannot be reached',
  ENETUNREACH: 'the network cannot be reached',
  EADDRINUSE: 'the port is in use',
  EADDRNOTAVAIL: 'this machine has no such address',
  ENODEV: 'no network interface has that address or a route to the group',
  EPROTO: 'it does not speak HTTPS; try http://',
  HPE_INVALID_CONSTANT: 'it does not speak HTTP; try tcp://',
};

/** Users are shown the cause of a file or network error in plain words, in place of its errno code. */
export function causeOf(error: unknown): string {
  const code = error instanceof Error && 'code' in error ? String(error.code) : '';
  return CAUSES[code] ?? (messageOf(error).split('\n')[0] || code);
}

const DISK_CAUSES: Partial<Record<string, string>> = {
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the limit on the size of a file is reached',
  EROFS: 'the disk is read-only',
  EEXIST: 'it is not a folder',
  ENOTDIR: 'it is not a folder',
  EIO: 'the disk fails',
};

export const errnoOf = (error: unknown) => (error as NodeJS.ErrnoException | undefined)?.code;

export const diskCauseOf = (error: unknown) => DISK_CAUSES[errnoOf(error) ?? ''] ?? causeOf(error);

export const ignoreError = () => undefined;
