export * from './codec.ts';
export * from './messages.ts';
export * from './recording/index.ts';
