import { checkPositive, malformed } from '@datablock/core';
import {
  type Accessor,
  type AccessorContext,
  type AccessorFunction,
  type Color,
  COORDINATE_SYSTEM,
  createIterable,
  type DefaultProps,
  type GetPickingInfoParams,
  Layer,
  type LayerContext,
  type LayerDataSource,
  type LayerProps,
  type PickingInfo,
  type Position,
  type UpdateParameters,
  type Viewport,
} from '@deck.gl/core';
import { type Font, fontOf } from '../paint/font.ts';
import { type DrawPass, QuadRenderer } from '../paint/paint-layer.ts';
import {
  type AnchoredLabel,
  checkAnchors,
  checkText,
  MapLabeler,
  nearestCopy,
  withoutBlankStart,
} from './map-labeler.ts';
import { type LabelContent, paintLabels, type ShownLabel } from './paint-labels.ts';
import { DEFAULT_FONT, type LabelBox } from './shared-options.ts';

export type { LabelBox };

/** A label's box, and the point at which its leader starts, in CSS pixels from the view's top left corner. */
export interface LabelPlacement {
  x: number;
  y: number;
  left: number;
  top: number;
  w: number;
  h: number;
  /** @default 1 */
  opacity?: number;
}

interface OwnProps<DataT> {
  data: LayerDataSource<DataT>;
  /**
   * A string or a number, which tells the same object from one `data` to the next.
   * @default object => object.id ?? its index
   */
  getId?: AccessorFunction<DataT, string | number>;
  /** @default object => object.position */
  getPosition?: AccessorFunction<DataT, Position>;
  /**
   * The text, with `\n` between lines. In a crowd a label may shrink to its first line. Without text there is no label.
   * @default object => object.text
   */
  getText?: AccessorFunction<DataT, string | null | undefined>;
  /**
   * What a label is worth, from 0 up. A label takes the room of any that is worth a quarter or less.
   * @default 1
   */
  getPriority?: Accessor<DataT, number>;
  /**
   * The font size in pixels.
   * @default 12
   */
  getSize?: Accessor<DataT, number>;
  /** @default [0, 0, 0, 255] */
  getColor?: Accessor<DataT, Color>;
  /** The colour of the lines below the first. By default it is that of `getColor`. */
  getDetailColor?: Accessor<DataT, Color | null> | null;
  /** The colour of the line from the point to its label. By default it is that of `getColor`. */
  getLeaderColor?: Accessor<DataT, Color | null> | null;
  /** By default the background is a translucent white behind dark text, and a translucent black behind light text. */
  getBackgroundColor?: Accessor<DataT, Color | null> | null;
  /** By default there is no border. */
  getBorderColor?: Accessor<DataT, Color | null> | null;
  /**
   * A CSS font family. A web font must have loaded before the layer first uses it.
   * @default 'system-ui, sans-serif'
   */
  fontFamily?: string;
  /** @default 'normal' */
  fontWeight?: string | number;
  /**
   * The longest gap between a point and its label, from 6 to 500 pixels.
   * @default 12
   */
  leader?: number;
  /** At most this many labels show at a time. By default there is no cap. */
  maxLabels?: number;
  /** For labels that are planned elsewhere: the layer then only draws, and an object with no placement has no label. */
  getPlacement?: AccessorFunction<DataT, LabelPlacement | null | undefined> | null;
  /** This is told which labels each frame shows. */
  onLabels?: ((labels: LabelBox<DataT>[]) => void) | null;
}

export type PlannedLabelLayerProps<DataT = unknown> = OwnProps<DataT> & LayerProps;

interface Row<DataT> extends LabelContent {
  object: DataT;
  index: number;
}
type AnchoredRow<DataT> = Row<DataT> & AnchoredLabel;

/** Each view that shows the layer has a plan of its own. */
interface ViewPlan<DataT> {
  labeler: MapLabeler<AnchoredRow<DataT>>;
  viewport: Viewport;
  shown: ShownLabel<Row<DataT>>[];
}

type Plain = { id?: string; position: Position; text?: string };
const ACCESSORS = { id: 'getId', position: 'getPosition', priority: 'getPriority' };
/** These are numbers up to deck.gl 9.2, and strings after it. */
const LNG_LAT_SYSTEMS: unknown[] = [COORDINATE_SYSTEM.DEFAULT, COORDINATE_SYSTEM.LNGLAT];
const MAX_SIZE_PX = 256;

const defaultProps: DefaultProps<PlannedLabelLayerProps> = {
  // Labels lie on the screen, so nothing in the scene hides them, and they cast no shadow.
  ...{ parameters: { depthCompare: 'always', depthWriteEnabled: false, cullMode: 'none' }, shadowEnabled: false },
  getId: { type: 'accessor', value: (object, { index }) => (object as Plain | undefined)?.id ?? index },
  getPosition: { type: 'accessor', value: (object) => (object as Plain).position },
  getText: { type: 'accessor', value: (object) => (object as Plain).text },
  getPriority: { type: 'accessor', value: 1 },
  getSize: { type: 'accessor', value: DEFAULT_FONT.size },
  getColor: { type: 'accessor', value: [0, 0, 0, 255] },
  getDetailColor: { type: 'accessor', value: null },
  getLeaderColor: { type: 'accessor', value: null },
  getBackgroundColor: { type: 'accessor', value: null },
  getBorderColor: { type: 'accessor', value: null },
  getPlacement: { type: 'accessor', value: null },
  fontFamily: DEFAULT_FONT.family,
  fontWeight: 'normal',
  onLabels: { type: 'function', value: null, optional: true },
};

/**
 * Labels points that move or stand still, so that the labels never overlap and rarely move. They are placed while deck.gl
 * draws, from the positions as that very frame projects them, so they cannot trail the map.
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- As in deck.gl's layers, data from a URL needs no type.
export class PlannedLabelLayer<DataT = any> extends Layer<Required<OwnProps<DataT>>> {
  static override layerName = 'PlannedLabelLayer';
  static override defaultProps: DefaultProps<PlannedLabelLayerProps> = defaultProps;

  /** @internal */
  declare state: {
    renderer: QuadRenderer;
    model: QuadRenderer['model'];
    anchored: AnchoredRow<DataT>[];
    given: ShownLabel<Row<DataT>>[];
    plans: Map<string, ViewPlan<DataT>>;
    /** deck.gl finds all that is under the pointer by picking again without the objects that it has found. */
    unpickable: Set<number>;
  };

  initializeState(): void {
    const renderer = new QuadRenderer(this);
    this.state = { renderer, model: renderer.model, anchored: [], given: [], plans: new Map(), unpickable: new Set() };
  }

  override updateState(parameters: UpdateParameters<this>): void {
    super.updateState(parameters);
    const { data, getId, getPosition, getPriority, getPlacement } = this.props;
    const [anchored, given]: [AnchoredRow<DataT>[], ShownLabel<Row<DataT>>[]] = [[], []];
    const rowOf = rowReader(this.props);
    const { iterable, objectInfo } = createIterable(data);
    const info = objectInfo as AccessorContext<DataT>;
    for (const object of iterable as Iterable<DataT>) {
      info.index++;
      const placement = getPlacement?.(object, info);
      const content = getPlacement && !placement ? undefined : rowOf(object, info);
      if (!content) continue;
      if (placement) {
        const { x, y, left, top, w, h, opacity = 1 } = placement;
        given.push({ content, x, y, left, top, w, h, opacity });
      } else {
        content.text = withoutBlankStart(content.text);
        const [id, priority] = [getId(object, info), valueOf(getPriority, object, info)];
        anchored.push(
          Object.assign(content, { id, priority, position: copyOf(getPosition(object, info)) as number[] }),
        );
      }
    }
    checkAnchors(anchored, ({ index }, field) => `${ACCESSORS[field]}(data[${index}])`);
    Object.assign(this.state, { anchored, given });
  }

  /** @internal */
  override draw(pass: DrawPass): void {
    const { viewport } = this.context;
    const { project, picking } = pass.shaderModuleProps;
    // A map that repeats the world draws each layer once for each copy, and one set of labels serves them all.
    if (project.viewport !== (viewport.subViewports?.at(-1) ?? viewport)) return;
    const { renderer, given, plans, unpickable } = this.state;
    const { getPlacement, onLabels, pickable, highlightedObjectIndex } = this.props;
    const planned = () => (picking.isActive ? (plans.get(viewport.id)?.shown ?? []) : this.planIn(viewport));
    const shown = getPlacement ? given : planned();
    renderer.draw(pass, (brush) => {
      if (pickable || highlightedObjectIndex !== null)
        for (const label of shown)
          if (!unpickable.has(label.content.index)) brush.pickable(label, this.encodePickingColor(label.content.index));
      if (!picking.isActive) paintLabels(brush, shown);
    });
    if (!picking.isActive)
      onLabels?.(shown.map(({ content: { object }, left, top, w, h }) => ({ object, left, top, w, h })));
  }

  override getPickingInfo({ info }: GetPickingInfoParams): PickingInfo {
    const isPicked = ({ index }: Row<DataT>) => index === info.index;
    const { anchored, given } = this.state;
    info.object = (anchored.find(isPicked) ?? given.find(({ content }) => isPicked(content))?.content)?.object;
    return info;
  }

  override disablePickingIndex(index: number): void {
    this.state.unpickable.add(index);
  }

  override restorePickingColors(): void {
    this.state.unpickable.clear();
  }

  override finalizeState(context: LayerContext): void {
    super.finalizeState(context);
    this.state.renderer.destroy();
    for (const { labeler } of this.state.plans.values()) labeler.stop();
  }

  private planIn(viewport: Viewport): ShownLabel<Row<DataT>>[] {
    const { plans, anchored } = this.state;
    const plan = plans.get(viewport.id) ?? {
      labeler: new MapLabeler(() => this.getCurrentLayer()?.setNeedsRedraw()),
      viewport,
      shown: [],
    };
    plans.set(viewport.id, plan);
    const { leader, maxLabels } = this.props;
    const { width, height } = viewport;
    const hasViewChanged = !viewport.equals(plan.viewport);
    const project = this.projectionIn(viewport);
    plan.viewport = viewport;
    return (plan.shown = plan.labeler.place(anchored, { width, height, leader, maxLabels, hasViewChanged, project }));
  }

  private projectionIn(viewport: Viewport & { longitude?: number }) {
    const { longitude, subViewports, resolution, cameraPosition: camera } = viewport;
    const isLngLat = LNG_LAT_SYSTEMS.includes(this.props.coordinateSystem);
    const centre = isLngLat && (subViewports || this.props.wrapLongitude) ? longitude : undefined;
    return (position: readonly number[]) => {
      const [x, y, z = 0] = centre === undefined ? position : nearestCopy(position, centre);
      if (!Number.isFinite(x + y + z) || (isLngLat && viewport.isGeospatial && Math.abs(y) > 90)) return undefined;
      // Only a globe has a resolution. Its far side faces away from the camera.
      const isBehind = () =>
        viewport.projectPosition([x, y]).reduce((dot, at, i) => dot + at * (camera[i] - at), 0) < 0;
      if (resolution && isLngLat && isBehind()) return undefined;
      // Before deck.gl 9.3, a layer's own `project` takes the default system for a Cartesian one.
      const pixel = (isLngLat && !this.props.modelMatrix ? viewport : this).project([x, y, z]);
      return Math.abs(pixel[2]) <= 1 ? pixel : undefined;
    };
  }
}

/** Returns a function that reads one object's text and style. It runs for each label of each frame of moving data. */
function rowReader<DataT>(props: Required<OwnProps<DataT>>) {
  const { getText, getSize, fontFamily, fontWeight } = props;
  const { getColor, getDetailColor, getLeaderColor, getBackgroundColor, getBorderColor } = props;
  let last: { size: number; font: Font } | undefined;
  return (object: DataT, info: AccessorContext<DataT>): Row<DataT> | undefined => {
    const text = checkText(getText(object, info), 'the result of getText');
    if (!text) return undefined;
    const size = valueOf(getSize, object, info);
    if (!last || last.size !== size) {
      if (checkPositive(size, 'getSize') > MAX_SIZE_PX) throw malformed('getSize', `at most ${MAX_SIZE_PX}`, size);
      last = { size, font: fontOf(fontFamily, size, fontWeight) };
    }
    return {
      object,
      index: info.index,
      text,
      font: last.font,
      color: colorOf('getColor', getColor, object, info) as Color,
      detailColor: colorOf('getDetailColor', getDetailColor, object, info),
      leaderColor: colorOf('getLeaderColor', getLeaderColor, object, info),
      backgroundColor: colorOf('getBackgroundColor', getBackgroundColor, object, info),
      borderColor: colorOf('getBorderColor', getBorderColor, object, info),
    };
  };
}

function colorOf<In>(name: string, accessor: Accessor<In, Color | null>, object: In, info: AccessorContext<In>) {
  const color = valueOf(accessor, object, info);
  if (typeof color?.[2] !== 'number' && (color || name === 'getColor'))
    throw malformed(`${name}(data[${info.index}])`, 'an array of three or four numbers', color);
  return Object.is(color, info.target) ? copyOf(color) : color;
}

const valueOf = <In, Out>(accessor: Accessor<In, Out>, object: In, info: AccessorContext<In>) =>
  typeof accessor === 'function' ? (accessor as AccessorFunction<In, Out>)(object, info) : accessor;

/** An accessor may return the same array for each object, or one that the user goes on to change. */
const copyOf = (numbers: ArrayLike<number> | null) =>
  typeof numbers === 'object' && numbers ? Array.from(numbers) : numbers;
