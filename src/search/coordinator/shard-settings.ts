import { AiredaleError } from '../../common/errors.js';
import { differenceBetween, type IndexSettings, type SettingName } from '../../index/settings.js';
import { PIPELINE_OPTIONS } from '../../terms/pipeline.js';

const MUST_AGREE: readonly SettingName[] = [...PIPELINE_OPTIONS, 'fields', 'titleField', 'attributes', 'weightScale'];

/** The settings of shards taken as one: they must analyse alike, and a structure counts only if all have it. */
export function commonSettings(shards: readonly (readonly [settings: IndexSettings, name: string])[]): IndexSettings {
  for (const shard of shards) {
    const difference = differenceBetween(shards[0], shard, MUST_AGREE);
    if (difference) throw new AiredaleError('CONFLICT', `the shards cannot be used together: ${difference}`);
  }
  const inAll = (name: 'positions' | 'direct' | 'store'): boolean => shards.every(([settings]) => settings[name]);
  return { ...shards[0][0], positions: inAll('positions'), direct: inAll('direct'), store: inAll('store') };
}
