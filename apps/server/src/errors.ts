/** A wrong call, which exits with 2. Any other error exits with 1. */
export class UsageError extends Error {}

export const messageOf = (error: unknown) => (error instanceof Error ? error.message : String(error));
