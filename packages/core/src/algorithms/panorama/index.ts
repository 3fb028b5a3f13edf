/** What the tower view needs. The exact methods are in the library alone. */
export * from './gaze.ts';
export * from './live.ts';
export * from './sight.ts';
