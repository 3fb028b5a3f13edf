import { emergencyOf, type PlannedTarget } from '@datablock/core';
import type { Color } from '../theme.ts';
import type { Scene } from './painter.ts';

/** The colour of a target that has to stand out, for its symbol and its label alike. */
export function markOf({ identity }: PlannedTarget, { settings, theme }: Scene): Color | undefined {
  if (emergencyOf(identity)) return theme.colors.alert;
  return identity.id === settings.selected ? theme.colors.selected : undefined;
}
