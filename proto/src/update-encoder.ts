import type { AlertList, PlannedTarget } from '@datablock/core';
import type { TargetUpdate, Update } from './update.ts';

/** A target as the viewer is to have it. Its parts are replaced and never changed, so references tell what is new. */
export type TargetSnapshot = Omit<PlannedTarget, 'labelSince'> & { key: number };

type Changes = Pick<Update, 'reset' | 'targets' | 'gone' | 'alerts'>;

/** Delta-encodes one viewer's plan: it remembers what was sent, and gives what has changed. `Plan` is its inverse. */
export class UpdateEncoder {
  #sent = new Map<number, TargetSnapshot>();
  #sentAlerts = { alerts: { list: [] } as AlertList, text: '{"list":[]}' };
  #isFirst = true;

  /** Returns all that has been sent, as a snapshot to which the next changes apply. */
  whole(): Changes {
    const targets = Array.from(this.#sent.values(), (target) => wholeOf(target, target));
    return { reset: true, targets, gone: [], alerts: this.#sentAlerts.alerts };
  }

  /** Returns an independent encoder that has sent the same. */
  fork(): UpdateEncoder {
    const fork = new UpdateEncoder();
    [fork.#sent, fork.#sentAlerts, fork.#isFirst] = [new Map(this.#sent), this.#sentAlerts, this.#isFirst];
    return fork;
  }

  encode(snapshots: TargetSnapshot[], list: AlertList): Changes {
    const [reset, sent, alertsText] = [this.#isFirst, this.#sent, JSON.stringify(list)];
    const targets: TargetUpdate[] = [];
    for (const target of snapshots) {
      const before = sent.get(target.key);
      if (target === before) continue;
      sent.set(target.key, target);
      targets.push(reset ? wholeOf(target, before) : deltaOf(target, before));
    }
    const kept = sent.size > snapshots.length && new Set(snapshots.map(({ key }) => key));
    const gone = kept ? [...sent.keys()].filter((key) => !kept.has(key)) : [];
    for (const key of gone) sent.delete(key);
    const alerts = reset || alertsText !== this.#sentAlerts.text ? list : undefined;
    [this.#isFirst, this.#sentAlerts] = [false, { alerts: list, text: alertsText }];
    return { reset, targets, gone, alerts };
  }
}

/** A glide or fade-out is left out, since the viewer may never have seen where it starts. */
function wholeOf(target: TargetSnapshot, before: TargetSnapshot | undefined): TargetUpdate {
  const { box, fadeIn, short } = target.label;
  return {
    ...target,
    label: { box, short: box && short, fadeIn: target.label === before?.label ? undefined : fadeIn },
  };
}

function deltaOf({ key, identity, state, path, label, weight }: TargetSnapshot, before?: TargetSnapshot): TargetUpdate {
  const delta: TargetUpdate = { key, path: path === before?.path ? [] : path };
  if (identity !== before?.identity) delta.identity = identity;
  if (state !== before?.state) delta.state = state;
  if (before ? label !== before.label : label.box) delta.label = label;
  if (weight !== (before?.weight ?? 1)) delta.weight = weight;
  return delta;
}
