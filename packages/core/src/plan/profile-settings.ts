/** A profile is written in its users' units. These functions turn it into a viewer's settings, which are in SI. */
import type { View } from '../geometry/viewport.ts';
import type { Profile } from '../profile/schema.ts';
import { SPEED_SYMBOLS, SPEED_UNITS } from '../profile/target-fields.ts';
import { KINDS } from '../tracking/report.ts';
import { FOOT, NAUTICAL_MILE } from '../units.ts';
import type { Settings } from './settings.ts';

const scaled = (value: number | undefined, unit: number) => (value === undefined ? undefined : value * unit);

/** Returns the settings with whatever the profile sets in place of their own. */
export function withProfile<Base extends Pick<Settings, 'style' | 'filter' | 'alertLimits'>>(
  base: Base,
  profile: Profile | undefined,
): Base {
  if (!profile) return base;
  const { style, alertLimits } = base;
  const { labels, units = {}, display = {}, filter, alerts = {} } = profile;
  const speedUnit = SPEED_UNITS.find((unit) => SPEED_SYMBOLS[unit] === units.speed);
  const hide = filter?.hide ?? [];
  return {
    ...base,
    style: {
      ...style,
      ...(speedUnit && { speedUnit, vehicleSpeedUnit: undefined }),
      altitudeUnit: units.altitude ?? style.altitudeUnit,
      textSize: display.textSize ?? style.textSize,
      rules: labels.length > 0 ? labels : undefined,
    },
    filter: !filter
      ? base.filter
      : {
          hiddenKinds: KINDS.filter((kind) => hide.includes(kind)),
          hideGround: hide.includes('ground'),
          hideOld: hide.includes('old') || undefined,
          minAltitude: scaled(filter.floor, FOOT),
          maxAltitude: scaled(filter.ceiling, FOOT),
          where: filter.where,
        },
    alertLimits: {
      lateral: scaled(alerts.lateralNm, NAUTICAL_MILE) ?? alertLimits.lateral,
      vertical: scaled(alerts.verticalFt, FOOT) ?? alertLimits.vertical,
      lookAhead: alerts.lookAheadS ?? alertLimits.lookAhead,
      vesselRange: scaled(alerts.vesselRangeNm, NAUTICAL_MILE) ?? alertLimits.vesselRange,
      vesselLookAhead: alerts.vesselLookAheadS ?? alertLimits.vesselLookAhead,
    },
  };
}

export function openingViewOf(profile: Profile | undefined): Omit<View, 'width' | 'height'> | undefined {
  if (!profile?.view) return undefined;
  const { center, zoom, bearing = 0 } = profile.view;
  return { lon: center[0], lat: center[1], zoom, bearing };
}
