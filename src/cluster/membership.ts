import PQueue from 'p-queue';
import type { OwnParts } from '../index/kept-pipeline.js';
import { differenceBetween, type IndexSettings } from '../index/settings.js';
import type { Scope } from '../search/coordinator/scope.js';
import { commonSettings } from '../search/coordinator/shard-settings.js';
import { sumTotals } from '../search/shard/totals.js';
import { PIPELINE_OPTIONS, type TermPipeline } from '../terms/pipeline.js';
import type { Admission } from './commit-order.js';
import { remotePipeline } from './remote-pipeline.js';
import type { Shard } from './shard.js';
import { fetchPart } from './shard-client.js';
import type { ShardState } from './wire/replies.js';

/** The commit of each shard that searches see. A shard that has never answered has none. */
export interface ClusterView {
  readonly states: readonly (ShardState | undefined)[];
  /** Over the shards that have one. */
  readonly scope: Scope;
}

export const labelOf = (shard: Shard, place: number): string => `shard ${place} (${shard.name})`;

/** The scope of the shards at `places`. The fields of the others stay known, so that options may still name them. */
export function scopeOf(
  states: ClusterView['states'],
  places: readonly number[],
  settings: IndexSettings,
  pipeline: TermPipeline,
): Scope {
  const included = new Set(places);
  const totals = states.flatMap((state, place) => {
    if (!state) return [];
    if (included.has(place)) return state.totals;
    return { documents: 0, tokens: 0, fields: state.totals.fields.map(({ name }) => ({ name, tokens: 0 })) };
  });
  return { settings, pipeline, collection: sumTotals(settings, totals), shards: places };
}

/** A cluster's shards, and which commit of each is in view. */
export class Membership {
  readonly shards: readonly Shard[];
  view: ClusterView | undefined;
  private readonly own: OwnParts;
  private readonly turns = new PQueue({ concurrency: 1 });

  constructor(shards: readonly Shard[], own: OwnParts) {
    this.shards = shards;
    this.own = own;
  }

  /** Brings the commits that `admits` accepts into view, all or none, and returns whether any is new. */
  adopt(offered: ReadonlyMap<number, ShardState>, wait: number, admits: Admission): Promise<boolean> {
    return this.turns.add(async () => {
      const { shards, view } = this;
      const changes = new Map([...offered].filter(([place, state]) => admits(state, view?.states[place])));
      const states = shards.map((_, place) => changes.get(place) ?? view?.states[place]);
      if (view && states.every((state, place) => state?.commit === view.states[place]?.commit)) {
        // The same content may have come about again, further on in the order.
        this.view = { ...view, states };
        return false;
      }
      const places = [...states.keys()].filter((place) => states[place]);
      const settings = commonSettings(
        places.map((place) => [(states[place] as ShardState).settings, labelOf(shards[place], place)]),
      );
      const [[source, { commit, settings: sourceSettings }]] = changes;
      const pipeline =
        view && !differenceBetween([view.scope.settings, ''], [settings, ''], PIPELINE_OPTIONS)
          ? view.scope.pipeline
          : await remotePipeline(sourceSettings, this.own, (digest) => fetchPart(shards[source], commit, digest, wait));
      this.view = { states, scope: scopeOf(states, places, settings, pipeline) };
      return true;
    });
  }
}
