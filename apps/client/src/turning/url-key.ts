import type { UrlKey } from '../state/url-keys.ts';
import { isHeadingUp } from './actions.ts';

/** `up=heading`, beside `follow`. */
export const UP_KEY: UrlKey = {
  changes: (state) => state.settings,
  read: (state, text) => state.choose({ headingUp: text === 'heading' }),
  write: ({ settings }) => (isHeadingUp(settings.value) ? 'heading' : undefined),
};
