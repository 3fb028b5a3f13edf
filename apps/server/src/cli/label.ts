import {
  DEFAULT_SETTINGS,
  fitView,
  isFix,
  LOOKED_UP_FIELDS,
  type LookUp,
  MAX_ZOOM,
  MODES,
  openingViewOf,
  type Profile,
  publicFrame,
  type Settings,
  SYMBOL_RULES,
  withProfile,
} from '@datablock/core';
import type { History } from '@datablock/history';
import type { Command } from 'commander';
import { UsageError } from '../errors.ts';
import { readFlags } from '../files/flags.ts';
import { SERVER_LIMITS } from '../limits.ts';
import { print, printDiagnostic } from '../terminal.ts';
import {
  dataFlag,
  flag,
  integerBetween,
  isoTime,
  lonLat,
  numberBetween,
  positive,
  sizeUpTo,
  withFlags,
} from './flags.ts';
import { expiryFlag, type HistoryFlags } from './history.ts';
import { openProfile, profileFlag, type ProfileFlags } from './profile.ts';

interface LabelFlags
  extends
    HistoryFlags,
    ProfileFlags,
    Pick<Settings, 'mode' | 'symbols' | 'leader' | 'labelSize' | 'shortSize' | 'maxLabels'> {
  causal?: boolean;
  lines?: boolean;
  data?: string;
  center?: { lon: number; lat: number };
  zoom?: number;
  size: { w: number; h: number };
  duration?: number;
  fps: number;
  follow?: string;
  headingUp?: boolean;
}

export function addLabel(program: Command): void {
  const { mode, symbols, leader } = DEFAULT_SETTINGS;
  const { viewPx, labelPx, leaderPx, labels } = SERVER_LIMITS;
  withFlags(program.command('label'), [
    flag('--causal', 'use no report later than the frame, as on a live feed'),
    flag('--center <lon,lat>', 'the middle of the view; left out, that of the traffic', lonLat),
    flag('--zoom <z>', 'at 0 the world is 512 pixels wide; left out, the traffic fits', numberBetween(0, MAX_ZOOM)),
    flag('--size <WxH>', 'of the view, in pixels', sizeUpTo(viewPx)).default({ w: 1920, h: 1080 }, '1920x1080'),
    flag('--from <iso>', 'the time of the first frame; left out, the start of the traffic', isoTime),
    flag('--duration <seconds>', 'left out, until the last report', positive),
    flag('--fps <n>', 'frames a second; may be a fraction', positive).default(1),
    flag('--mode <mode>', 'hide labels that would overlap, or show all').choices(MODES).default(mode),
    flag('--symbols <rule>', "whether labels keep off targets' symbols").choices(SYMBOL_RULES).default(symbols),
    flag('--label-size <WxH>', 'stands in for the size of the text', sizeUpTo(labelPx)),
    flag('--short-size <WxH>', 'let labels shrink to their first line, of this size', sizeUpTo(labelPx)),
    flag('--leader <px>', 'the longest gap from target to label', numberBetween(...leaderPx)).default(leader),
    flag('--max-labels <k>', 'the most labels on screen in declutter mode', integerBetween(0, labels)),
    flag('--follow <id>', 'keep this target in the middle of the view'),
    flag('--heading-up', "turn the view so that the followed target's course is at the top"),
    flag('--lines', "print each label's text too"),
    expiryFlag(),
    profileFlag(),
    dataFlag(),
    ...readFlags(),
  ])
    .description('print labeled frames as JSON Lines, without a browser')
    .argument('<file...>', 'files of tracks, or folders of them')
    .action(label);
}

async function label(paths: string[], flags: LabelFlags): Promise<void> {
  const { causal = false, center, size, fps, mode, symbols, leader, labelSize, maxLabels, headingUp = false } = flags;
  if (headingUp && flags.follow === undefined) throw new UsageError('--heading-up needs --follow ID');
  const { labelFrames } = await import('@datablock/session');
  const profile = await openProfile(flags);
  const lookUp = await lookUpFor(flags, profile);
  const { openHistory } = await import('../recording/open-history.ts');
  const history = await openHistory(paths, { ...flags, ownFields: profile?.fields });
  const followed = flags.follow === undefined ? undefined : await findTarget(history, flags.follow);
  const { start, end } = followed ?? defaultSpan(history, flags);
  const fitted = fitView(history.bounds ?? [-180, -80, 180, 80], size.w, size.h);
  const opening = { ...fitted, ...openingViewOf(profile) };
  const view = { ...opening, ...center, zoom: flags.zoom ?? opening.zoom };
  const shortening = { shortLabels: flags.shortSize !== undefined, shortSize: flags.shortSize };
  const labeling = { mode, symbols, leader, declutterLeader: leader, labelSize, maxLabels, ...shortening };
  const settings = { ...withProfile(DEFAULT_SETTINGS, profile), ...labeling, view, follow: followed?.id, headingUp };
  const from = flags.from ?? start;
  const duration = flags.duration ?? (Math.floor(Math.max(end - from, 0) * fps) + 1) / fps;
  for await (const frame of labelFrames(history, {
    settings,
    from,
    duration,
    fps,
    causal,
    expiry: flags.expire,
    lookUp,
  }))
    await print(JSON.stringify(publicFrame(frame, frame.time, settings, flags.lines)));
}

const LOOKED_UP_NAME = new RegExp(`\\b(${[...LOOKED_UP_FIELDS, 'registration'].join('|')})\\b`);

/** Nothing is looked up unless it is asked for, so that the frames do not depend on what this machine has downloaded. */
async function lookUpFor({ data }: LabelFlags, profile: Profile | undefined): Promise<LookUp | undefined> {
  if (data === undefined && !LOOKED_UP_NAME.test(JSON.stringify([profile?.labels, profile?.filter]))) return undefined;
  const { DataFolder } = await import('../reference/data-folder.ts');
  return new DataFolder(data, printDiagnostic).lookUp();
}

/** The frames cover the main span. A snapshot is one frame, and a start beyond the main span runs to the last fix. */
function defaultSpan({ start, end, survey }: History, { from = start }: LabelFlags) {
  return { start: survey?.isSnapshot ? end : start, end: from > end ? (survey?.extent?.end ?? end) : end };
}

/** A followed target's first and last fix set the default time range of the frames. Outliers count only if it has no other. */
async function findTarget(history: History, id: string): Promise<{ id: string; start: number; end: number }> {
  let [start, end] = [Infinity, -Infinity];
  for (const span of [history, history.survey?.extent ?? []].flat()) {
    for await (const reports of history.read(span.start - 1e-3, span.end))
      for (const report of reports)
        if (report.id === id && isFix(report)) [start, end] = [Math.min(start, report.time), report.time];
    if (start <= end) return { id, start, end };
  }
  throw new UsageError(`--follow: no target has the id "${id}"`);
}
