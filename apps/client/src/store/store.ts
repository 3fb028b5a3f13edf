import {
  type AlertList,
  type Chart,
  clamp,
  compassDegrees,
  type ReceiverCoverage,
  DEFAULT_SETTINGS,
  type LayerSpec,
  type LonLat,
  MAX_LATITUDE,
  MAX_ZOOM,
  type OwnZone,
  type Pin,
  type Profile,
  ROOMY_LABELS,
  type View,
  wrap,
} from '@datablock/core';
import type { ClientMessage, Hello, ServerMessage, Status, WatchMatches, WholeTracks } from '@datablock/proto';
import type { FeatureCollection } from 'geojson';
import { BehaviorSubject, distinctUntilChanged, map, type Observable, Subject } from 'rxjs';
import { MAX_PINS } from './limits.ts';
import { DEFAULT_PREFERENCES, type Preferences } from './preferences.ts';
import { DARK } from './theme.ts';
import type {
  Command,
  Connection,
  DrawerName,
  Editing,
  OpenTransport,
  OwnFilter,
  PendingFile,
  PlaybackState,
  PlayingFile,
  RenderState,
  Tower,
  UserSettings,
} from './types.ts';

/** The store holds all the state that the parts of the page share. */
export class Store {
  // The user writes these fields.
  readonly view: BehaviorSubject<View>;
  /** Until the user moves the view, it is fitted to the traffic. At the opening, a profile's view comes before that. */
  readonly framing = new BehaviorSubject<'opening' | 'traffic' | 'user'>('opening');
  readonly settings = new BehaviorSubject<UserSettings>({ ...DEFAULT_SETTINGS, ...ROOMY_LABELS });
  readonly preferences = new BehaviorSubject(DEFAULT_PREFERENCES);
  /** These parts of the filter in `settings` are the user's, and the rest is the profile's. */
  readonly ownFilter = new BehaviorSubject<OwnFilter>({});
  /** Each value drops the user's stored choices, which leaves the profile's and the built-in ones. */
  readonly resets = new Subject<void>();
  readonly editing = new BehaviorSubject<Editing | undefined>(undefined);
  readonly theme = new BehaviorSubject(DARK);
  readonly ownMap = new BehaviorSubject<FeatureCollection | undefined>(undefined);
  /** The tool decides whether a click on the map selects a target, measures, places the tower or draws a zone. */
  readonly tool = new BehaviorSubject<'select' | 'ruler' | 'tower' | 'zone'>('select');
  /** These are the corners so far of the zone that is being drawn. */
  readonly zoneDraft = new BehaviorSubject<OwnZone['corners']>([]);
  /** While a tower is set, the tower view is shown in place of the map. */
  readonly tower = new BehaviorSubject<Tower | undefined>(undefined);
  readonly drawer = new BehaviorSubject<DrawerName | undefined>(undefined);
  readonly wall = new BehaviorSubject(false);
  readonly showsWholeTracks = new BehaviorSubject(false);
  /** While this is set, the timeline takes in a file's stale and misdated reports too. */
  readonly showsOutliers = new BehaviorSubject(false);
  readonly commands = new Subject<Command>();
  /** Every seek, pause and change of speed is sent here. A change that does not set `live` leaves live traffic. */
  readonly seeks = new Subject<Partial<PlaybackState>>();
  /** The transport leads to the server or to an opened file. A new value replaces the connection. */
  readonly transport: BehaviorSubject<OpenTransport>;
  /** Requests are dropped while there is no connection, so senders ask again at each `hello`. */
  readonly requests = new Subject<Omit<ClientMessage, 'settings' | 'ping'>>();

  // The connection writes these fields.
  readonly connection = new BehaviorSubject<Connection>({ phase: 'connecting' });
  readonly hello = new BehaviorSubject<Hello | undefined>(undefined);
  /** This stays the server's hello while an opened file plays. */
  readonly serverHello = new BehaviorSubject<Hello | undefined>(undefined);
  /** The chart has the runways and navaids around the view or the tower, while they are shown. */
  readonly chart = new BehaviorSubject<Chart>({ runways: [], navaids: [] });
  /** The receivers' coverages are known only while they are shown. */
  readonly coverages = new BehaviorSubject<ReceiverCoverage[] | undefined>(undefined);
  /** The server's last good profile stays in force while its file has a problem, and while an opened file plays. */
  readonly profile = new BehaviorSubject<Profile | undefined>(undefined);
  readonly profileProblem = new BehaviorSubject<string | undefined>(undefined);
  readonly layerDigests = new BehaviorSubject<string[]>([]);
  /** These are the profile's layers that are turned on and loaded. */
  readonly layers = new BehaviorSubject<{ spec: LayerSpec; features: FeatureCollection }[]>([]);
  readonly layerProblem = new BehaviorSubject<string | undefined>(undefined);
  /** A status carries the server's time at which it arrived. */
  readonly status = new BehaviorSubject<(Status & { serverTime: number }) | undefined>(undefined);
  /** Alerts are kept apart from the render state, which a hidden tab does not update. */
  readonly alerts = new BehaviorSubject<AlertList>({ list: [] });
  readonly watchMatches = new BehaviorSubject<WatchMatches>({ own: [], profile: [] });
  readonly replies = new Subject<Pick<ServerMessage, 'trails' | 'found' | 'reports' | 'wholeTracks'>>();
  /** These are the whole tracks of all targets, while they are shown. */
  readonly wholeTracks = new BehaviorSubject<WholeTracks | undefined>(undefined);
  /** The render state emits within an animation frame, and only when something visible has changed. */
  readonly renderState = new BehaviorSubject<RenderState | undefined>(undefined);

  // The timeline and the opening of files write these fields.
  readonly playback = new BehaviorSubject<PlaybackState | undefined>(undefined);
  /** This sentence says why the time that was asked for is not shown. */
  readonly timeProblem = new BehaviorSubject<string | undefined>(undefined);
  readonly file = new BehaviorSubject<PlayingFile | undefined>(undefined);
  readonly pendingFile = new BehaviorSubject<PendingFile | undefined>(undefined);

  // The map writes these fields.
  /** This counts the targets on the map by how their labels were last drawn. */
  readonly labelCounts = new BehaviorSubject({ whole: 0, short: 0, hidden: 0 });
  readonly towerPicked = new Subject<LonLat>();
  /** These sentences say why nothing can be drawn, and why the street map cannot be shown. */
  readonly drawingProblem = new BehaviorSubject<string | undefined>(undefined);
  readonly mapProblem = new BehaviorSubject<string | undefined>(undefined);
  readonly mapHasNames = new BehaviorSubject(false);
  readonly mapCredit = new BehaviorSubject<string | undefined>(undefined);

  constructor(transport: OpenTransport, width: number, height: number) {
    this.transport = new BehaviorSubject(transport);
    this.view = new BehaviorSubject(clampView({ lon: 0, lat: 25, zoom: 1.5, bearing: 0, width, height }));
  }

  /** Changes the settings. When following ends, the view stays where it has got to. */
  choose(change: Partial<UserSettings>): void {
    const before = this.settings.value;
    const after = { ...before, ...change };
    const drawn = this.renderState.value?.frame.view;
    this.settings.next(after);
    if (drawn && before.follow !== undefined && after.follow !== before.follow)
      this.move({ lon: drawn.lon, lat: drawn.lat, bearing: drawn.bearing });
  }

  /** Emits one preference, and again each time that it changes. */
  preference<Name extends keyof Preferences>(name: Name): Observable<Preferences[Name]> {
    return this.preferences.pipe(
      map((preferences) => preferences[name]),
      distinctUntilChanged(),
    );
  }

  prefer(change: Partial<Preferences>): void {
    this.preferences.next({ ...this.preferences.value, ...change });
  }

  pin(id: string, place?: Omit<Pin, 'id'>): void {
    const others = this.settings.value.pins.filter((pin) => pin.id !== id);
    this.choose({ pins: place ? [...others, { id, ...place }].slice(-MAX_PINS) : others });
  }

  /** Moves the view for the user, which ends the fitting of the view to the traffic. */
  move(change: Partial<View>): void {
    if (this.framing.value !== 'user') this.framing.next('user');
    this.view.next(clampView({ ...this.view.value, ...change }));
  }

  resize(width: number, height: number): void {
    this.view.next(clampView({ ...this.view.value, width, height }));
  }
}

export const clampView = ({ lon, lat, zoom, bearing, width, height }: View): View => ({
  lon: wrap(lon, 360),
  lat: clamp(lat, -MAX_LATITUDE, MAX_LATITUDE),
  zoom: clamp(zoom, 0, MAX_ZOOM),
  bearing: compassDegrees(bearing),
  // A page in a hidden frame has no size.
  width: Math.max(width, 1),
  height: Math.max(height, 1),
});
