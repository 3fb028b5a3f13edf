export * from './codec.ts';
export * from './messages.ts';
export * from './plan.ts';
export * from './update.ts';
export * from './update-encoder.ts';
