import type { Clock, Settings, Traffic } from '@datablock/core';
import type { ServerMessage, Update } from '@datablock/proto';
import { Planner } from './planner.ts';
import { StepLoop, type StepTimes } from './step-loop.ts';

/** A session reaches its viewer through a socket or a worker's port. */
export interface ViewerConnection {
  /** Viewers of one plan may be given the same object, so that it need be encoded only once. Bytes are encoded already. */
  send(message: ServerMessage | Uint8Array): void;
  /** Backpressure: whether so much is still unsent that nothing should be added. */
  congested(): boolean;
}

/** The plans of live traffic are found by their settings, as JSON. */
export type SharedPlans = Map<string, SharedPlan>;

/** Returns a function that gives an update's message for a viewer, who is told their own count of settings. */
function messagesOf(update: Update | undefined): (settingsCount: number) => ServerMessage | undefined {
  const messages = new Map<number, ServerMessage>();
  return (settingsCount) => {
    if (update && !messages.has(settingsCount)) messages.set(settingsCount, { update: { ...update, settingsCount } });
    return messages.get(settingsCount);
  };
}

/** One planner serves all who show the same live view with the same settings. Whoever finds a step due takes it. */
class SharedPlan {
  readonly subscribers = new Set<PlanSubscriber>();
  planner: Planner;
  loop: StepLoop<Update>;
  #settings: Settings | undefined;
  key: string | undefined;
  #snapshot: ReturnType<typeof messagesOf> | undefined;

  constructor(origin?: SharedPlan) {
    this.planner = origin?.planner.fork() ?? new Planner();
    this.loop = new StepLoop(this.planner, { surroundings: true });
    if (origin) [this.loop.lastAt, this.loop.interval] = [origin.loop.lastAt, origin.loop.interval];
  }

  configure(settings: Settings): void {
    this.loop.configure((this.#settings = settings));
  }

  restart(): void {
    ({ planner: this.planner, loop: this.loop } = new SharedPlan());
    if (this.#settings) this.configure(this.#settings);
  }

  snapshotFor(settingsCount: number): ServerMessage | undefined {
    return (this.#snapshot ??= messagesOf(this.planner.snapshot()))(settingsCount);
  }

  publish(update: Update | undefined): void {
    if (!update) return;
    this.#snapshot = undefined;
    const messageFor = messagesOf(update);
    for (const subscriber of this.subscribers) subscriber.deliver(messageFor);
  }
}

/** A subscriber keeps one viewer on the plan for their settings, alone or with others. */
export class PlanSubscriber {
  /** A viewer who has missed an update gets a snapshot in place of the next. */
  isBehind = false;
  readonly #plans: SharedPlans | undefined;
  readonly #connection: ViewerConnection;
  #plan = new SharedPlan();
  #settingsCount = 0;

  constructor(connection: ViewerConnection, plans?: SharedPlans) {
    this.#connection = connection;
    this.#plans = plans;
    this.#plan.subscribers.add(this);
  }

  get loop(): StepLoop<Update> {
    return this.#plan.loop;
  }

  /** Returns true if the viewer has joined a plan and been sent it. Otherwise the plan is theirs alone, and needs a step. */
  configure(settings: Settings, settingsCount: number, isLive: boolean): boolean {
    this.#settingsCount = settingsCount;
    const key = isLive && this.#plans ? JSON.stringify(settings) : undefined;
    const found = key === undefined ? undefined : this.#plans?.get(key);
    const isShared = this.#plan.subscribers.size > 1;
    if (found && (found !== this.#plan || isShared)) {
      this.#moveTo(found);
      this.isBehind = true;
      this.deliver(() => undefined);
      return true;
    }
    if (isShared) this.#moveTo(new SharedPlan(this.#plan));
    this.#setKey(key);
    this.#plan.configure(settings);
    return false;
  }

  /** Returns whether the plan still covers the view, so that new settings have been answered without a step. */
  answerPan(now: number): boolean {
    const update = this.#plan.planner.answerPan(now);
    this.#plan.publish(update);
    return update !== undefined;
  }

  /** A planner's state lies in the future once the clock is set back, so the plan then starts afresh. */
  begin(now: number, kind: 'reply' | 'regular', interval?: number): StepTimes {
    if (now < this.loop.lastAt) this.#plan.restart();
    return this.loop.begin(now, kind, interval);
  }

  step(times: StepTimes, traffic: Traffic, clock: Clock): void {
    this.#plan.publish(this.#plan.loop.plan(times, traffic, clock));
  }

  deliver(messageFor: ReturnType<typeof messagesOf>): void {
    if (this.#connection.congested()) return void (this.isBehind = true);
    const message = this.isBehind ? this.#plan.snapshotFor(this.#settingsCount) : messageFor(this.#settingsCount);
    if (!message) return;
    this.isBehind = false;
    this.#connection.send(message);
  }

  close(): void {
    this.#plan.subscribers.delete(this);
    if (this.#plan.subscribers.size === 0) this.#setKey(undefined);
  }

  #moveTo(plan: SharedPlan): void {
    if (plan === this.#plan) return;
    this.close();
    (this.#plan = plan).subscribers.add(this);
  }

  #setKey(key: string | undefined): void {
    const plan = this.#plan;
    if (plan.key !== undefined) this.#plans?.delete(plan.key);
    plan.key = key;
    if (key !== undefined) this.#plans?.set(key, plan);
  }
}
