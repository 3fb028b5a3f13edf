import type { OwnChanges } from '@datablock/core';

/** Each event says what happened to which target, and when in ISO 8601. Other programs get it as this JSON. */
export interface ServerEvent {
  type: 'edit';
  time: string;
  id: string;
  fields: OwnChanges;
}
