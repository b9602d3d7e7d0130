// The asynchronous driver of a search's steps. When a shard drops out or moves to another commit, the statistics
// change with it, so the search starts again.
import { AiredaleError } from '../common/errors.js';
import { Budget } from '../search/budget.js';
import type { Scope } from '../search/coordinator/scope.js';
import type { Steps } from '../search/protocol.js';
import { type Admission, isNotEarlier } from './commit-order.js';
import { type ClusterView, labelOf, type Membership, scopeOf } from './membership.js';
import { askShard, type DocumentPage, describeShard, fetchPage, ShardFailure } from './shard-client.js';
import type { ShardState } from './wire/replies.js';

/** How often one call follows a shard to another commit. */
const MAX_MOVES = 4;

/** A shard that a partial result lacks. */
export interface MissingShard {
  /** Its place among the cluster's shards. */
  readonly shard: number;
  readonly name: string;
  readonly reason: string;
}

export interface CallOptions {
  readonly allowPartial: boolean;
  readonly shardTimeout: number;
  readonly timeout?: number;
}

/** One call on a cluster, with the shards that it has lost so far. */
export class ClusterCall {
  private readonly membership: Membership;
  private readonly options: CallOptions;
  private readonly budget: Budget;
  private readonly lost = new Map<number, ShardFailure>();
  private readonly moves = new Map<number, number>();
  /** Shards that no longer have the commit in view. */
  private readonly moved = new Set<number>();

  constructor(membership: Membership, options: CallOptions) {
    this.membership = membership;
    this.options = options;
    this.budget = new Budget(options.timeout);
  }

  get missing(): MissingShard[] {
    return [...this.lost]
      .sort(([a], [b]) => a - b)
      .map(([shard, { message }]) => ({ shard, name: this.membership.shards[shard].name, reason: message }));
  }

  /** The error that names the lost shards. */
  unavailable(code: 'SHARD_UNAVAILABLE' | 'TIMEOUT' = 'SHARD_UNAVAILABLE'): AiredaleError {
    const { shards } = this.membership;
    const reasons = this.missing.map(({ shard, reason }) => `${labelOf(shards[shard], shard)}: ${reason}`);
    return new AiredaleError(code, reasons.join('; '), { cause: [...this.lost.values()][0]?.cause });
  }

  /** Moves shards to their newest commits, and returns whether any had one. */
  async refresh(admits: Admission, places: readonly number[] = this.remaining()): Promise<boolean> {
    const { membership } = this;
    const states = await this.askEach(places, (place, _, wait) => describeShard(membership.shards[place], wait));
    const changes = new Map(places.flatMap((place, i) => (states[i] ? [[place, states[i]] as const] : [])));
    if (changes.size === 0) return false;
    try {
      return await membership.adopt(changes, this.options.shardTimeout, admits);
    } catch (error) {
      if (!(error instanceof ShardFailure)) throw error;
      // The first shard was asked for the saved parts of the pipeline; another may have them.
      const [first, ...others] = changes.keys();
      this.lost.set(first, error);
      this.checkLosses(false);
      return this.refresh(admits, others);
    }
  }

  /** Asks for the commits of the shards that have never answered, or have moved. */
  async catchUp(): Promise<void> {
    const unknown = this.remaining().filter((place) => this.moved.has(place) || !this.view.states[place]);
    this.moved.clear();
    if (unknown.length > 0) await this.refresh(isNotEarlier, unknown);
  }

  /** `start` may be called several times. */
  async run<Result>(start: (scope: Scope) => Steps<Result>): Promise<Result> {
    for (;;) {
      await this.catchUp();
      const { states, scope } = this.view;
      const places = this.remaining();
      const steps = start(this.lost.size === 0 ? scope : scopeOf(states, places, scope.settings, scope.pipeline));
      const outcome = await this.drive(steps, places, states);
      if (outcome) return outcome.value;
    }
  }

  /** A page of a commit that a walk over the documents has begun with, and so cannot leave for another. */
  async page(place: number, commit: string, from: number): Promise<DocumentPage> {
    try {
      return await fetchPage(this.membership.shards[place], commit, from, this.options.shardTimeout);
    } catch (error) {
      if (!(error instanceof ShardFailure)) throw error;
      this.lost.set(place, error);
      throw this.unavailable();
    }
  }

  private get view(): ClusterView {
    return this.membership.view as ClusterView;
  }

  private remaining(): number[] {
    return [...this.membership.shards.keys()].filter((place) => !this.lost.has(place));
  }

  /** Undefined when the search must start again. */
  private async drive<Result>(
    steps: Steps<Result>,
    places: readonly number[],
    states: ClusterView['states'],
  ): Promise<{ value: Result } | undefined> {
    const { shards } = this.membership;
    const lostBefore = this.lost.size;
    let next = this.budget.watch(() => steps.next());
    while (!next.done) {
      const { operation, requests } = next.value;
      const replies = await this.askEach(places, (place, i, wait) => {
        const request = requests[i];
        const { commit } = states[place] as ShardState;
        return request === undefined ? undefined : askShard(shards[place], commit, operation, request, wait);
      });
      if (this.lost.size > lostBefore || this.moved.size > 0) return undefined;
      next = this.budget.watch(() => steps.next(replies));
    }
    return next;
  }

  /** Asks all at once. A shard that fails is noted and gives undefined, unless the call cannot do without it. */
  private async askEach<T>(
    places: readonly number[],
    ask: (place: number, index: number, wait: number) => Promise<T> | undefined,
  ): Promise<(T | undefined)[]> {
    const { allowPartial, shardTimeout } = this.options;
    // Half is kept back, to search again without a shard that turns out late.
    const wait = Math.min(shardTimeout, this.budget.remaining() / (allowPartial ? 2 : 1));
    const outcomes = await Promise.allSettled(places.map((place, i) => ask(place, i, wait)));
    const replies = outcomes.map((outcome, i) =>
      outcome.status === 'fulfilled' ? outcome.value : this.note(places[i], outcome.reason),
    );
    this.checkLosses(wait < shardTimeout);
    return replies;
  }

  private note(place: number, failure: unknown): undefined {
    if (!(failure instanceof ShardFailure)) throw failure;
    const moves = this.moves.get(place) ?? 0;
    if (failure.kind === 'moved' && moves < MAX_MOVES) {
      this.moves.set(place, moves + 1);
      this.moved.add(place);
    } else {
      this.lost.set(place, failure);
    }
  }

  private checkLosses(wasHurried: boolean): void {
    const { lost } = this;
    if (lost.size === 0 || (this.options.allowPartial && lost.size < this.membership.shards.length)) return;
    const ranOut = wasHurried && [...lost.values()].every(({ kind }) => kind === 'late');
    throw this.unavailable(ranOut ? 'TIMEOUT' : 'SHARD_UNAVAILABLE');
  }
}
