import {
  type Alert,
  clamp,
  compassDegrees,
  DEFAULT_SETTINGS,
  type LonLat,
  MAX_LATITUDE,
  MAX_ZOOM,
  type Pin,
  type View,
  wrap,
} from '@datablock/core';
import type { ClientMessage, Hello, ServerMessage, Status } from '@datablock/proto';
import type { FeatureCollection } from 'geojson';
import { BehaviorSubject, Subject } from 'rxjs';
import { MAX_PINS } from './limits.ts';
import { DEFAULT_PREFERENCES, type Preferences } from './preferences.ts';
import { DARK } from './theme.ts';
import type {
  Command,
  Connection,
  DrawerName,
  OpenTransport,
  PendingFile,
  PlaybackState,
  PlayingFile,
  RenderState,
  Tower,
  UserSettings,
} from './types.ts';

/** All that the parts of the page know of each other. */
export class Store {
  // Written by the user.
  readonly view: BehaviorSubject<View>;
  /** Who chooses the view: it is fitted to the traffic until the user moves it. */
  readonly framing = new BehaviorSubject<'traffic' | 'user'>('traffic');
  readonly settings = new BehaviorSubject<UserSettings>(DEFAULT_SETTINGS);
  readonly preferences = new BehaviorSubject(DEFAULT_PREFERENCES);
  readonly theme = new BehaviorSubject(DARK);
  /** The user's own map, such as sectors. */
  readonly ownMap = new BehaviorSubject<FeatureCollection | undefined>(undefined);
  /** What a click on the map does: select a target, measure, or choose where the tower stands. */
  readonly tool = new BehaviorSubject<'select' | 'ruler' | 'tower'>('select');
  /** While set, the tower view is shown in place of the map. */
  readonly tower = new BehaviorSubject<Tower | undefined>(undefined);
  readonly drawer = new BehaviorSubject<DrawerName | undefined>(undefined);
  /** A wall display has no controls. */
  readonly wall = new BehaviorSubject(false);
  readonly commands = new Subject<Command>();
  /** Changes to the viewer's place in time. One that does not say `live` leaves live traffic. */
  readonly seeks = new Subject<Partial<PlaybackState>>();
  /** Where the traffic comes from. A new value replaces the connection. */
  readonly transport: BehaviorSubject<OpenTransport>;
  /** Dropped while there is no connection: ask again at each `hello`. */
  readonly requests = new Subject<Omit<ClientMessage, 'settings' | 'ping'>>();

  // Written by the connection.
  readonly connection = new BehaviorSubject<Connection>({ phase: 'connecting' });
  readonly hello = new BehaviorSubject<Hello | undefined>(undefined);
  /** `serverTime` is when it arrived. */
  readonly status = new BehaviorSubject<(Status & { serverTime: number }) | undefined>(undefined);
  /** As the plan's, but kept up in a hidden tab too, which takes no pictures. */
  readonly alerts = new BehaviorSubject<Alert[]>([]);
  readonly replies = new Subject<Pick<ServerMessage, 'trails' | 'found' | 'reports'>>();
  /** Emits within an animation frame, and only when something visible has changed. */
  readonly renderState = new BehaviorSubject<RenderState | undefined>(undefined);

  // Written by the timeline, and by the opening of files.
  readonly playback = new BehaviorSubject<PlaybackState | undefined>(undefined);
  /** Why the time that was asked for is not shown. */
  readonly timeProblem = new BehaviorSubject<string | undefined>(undefined);
  readonly file = new BehaviorSubject<PlayingFile | undefined>(undefined);
  readonly pendingFile = new BehaviorSubject<PendingFile | undefined>(undefined);

  // Written by the scope.
  /** Of the targets on the map. Pins and turns make it differ from the picture's. */
  readonly hiddenLabels = new BehaviorSubject(0);
  /** A click on the map with the tower tool. */
  readonly towerPicked = new Subject<LonLat>();
  /** Why nothing can be drawn, and why the street map cannot be shown: sentences for the notices. */
  readonly drawingProblem = new BehaviorSubject<string | undefined>(undefined);
  readonly mapProblem = new BehaviorSubject<string | undefined>(undefined);
  /** The street map's attribution, as plain text. */
  readonly mapCredit = new BehaviorSubject<string | undefined>(undefined);

  constructor(transport: OpenTransport, width: number, height: number) {
    this.transport = new BehaviorSubject(transport);
    this.view = new BehaviorSubject(clampView({ lon: 0, lat: 25, zoom: 1.5, bearing: 0, width, height }));
  }

  /** When following ends, the view stays where it has got to. */
  choose(change: Partial<UserSettings>): void {
    const before = this.settings.value;
    const after = { ...before, ...change };
    const drawn = this.renderState.value?.frame.view;
    this.settings.next(after);
    if (drawn && before.follow !== undefined && after.follow !== before.follow)
      this.move({ lon: drawn.lon, lat: drawn.lat, bearing: drawn.bearing });
  }

  prefer(change: Partial<Preferences>): void {
    this.preferences.next({ ...this.preferences.value, ...change });
  }

  /** Pins a label, or with no place releases it. */
  pin(id: string, place?: Omit<Pin, 'id'>): void {
    const others = this.settings.value.pins.filter((pin) => pin.id !== id);
    this.choose({ pins: place ? [...others, { id, ...place }].slice(-MAX_PINS) : others });
  }

  /** Moves the view at the user's wish. */
  move(change: Partial<View>): void {
    if (this.framing.value !== 'user') this.framing.next('user');
    this.view.next(clampView({ ...this.view.value, ...change }));
  }

  resize(width: number, height: number): void {
    this.view.next(clampView({ ...this.view.value, width, height }));
  }
}

const clampView = ({ lon, lat, zoom, bearing, width, height }: View): View => ({
  lon: wrap(lon, 360),
  lat: clamp(lat, -MAX_LATITUDE, MAX_LATITUDE),
  zoom: clamp(zoom, 0, MAX_ZOOM),
  bearing: compassDegrees(bearing),
  // A page in a hidden frame has no size.
  width: Math.max(width, 1),
  height: Math.max(height, 1),
});
