import { AiredaleError } from '../../common/errors.js';
import { invalidOption, shown, stringList, unknownName } from '../../common/options.js';
import { ALL_TREC, FAMILIES, type MeasureFamily, OFFICIAL } from './catalog.js';

const MAX_MEASURES = 10_000;

/** One number per topic, named as trec_eval prints it: `map`, `P_10`, `iprec_at_recall_0.50`. */
export interface Measure {
  readonly name: string;
  readonly family: MeasureFamily;
  readonly parameter: number;
}

const GROUPS: ReadonlyMap<string, readonly MeasureFamily[]> = new Map([
  ['official', OFFICIAL],
  ['all_trec', ALL_TREC],
  ['runid', []],
]);
/** The names that papers and other tools use. A name with a cut-off is listed with its `@`. */
const ALIASES: ReadonlyMap<string, string> = new Map([
  ['ap', 'map'],
  ['rr', 'recip_rank'],
  ['mrr', 'recip_rank'],
  ['rr@', 'recip_rank_cut'],
  ['mrr@', 'recip_rank_cut'],
  ['recip_rank@', 'recip_rank_cut'],
  ['ap@', 'map_cut'],
  ['map@', 'map_cut'],
  ['ndcg@', 'ndcg_cut'],
  ['r@', 'recall'],
]);

function measuresOf(family: MeasureFamily, parameters = family.depths ?? family.levels): Measure[] {
  if (!parameters) return [{ name: family.name, family, parameter: 0 }];
  const label = (parameter: number): string => (family.levels ? parameter.toFixed(2) : String(parameter));
  return parameters.map((parameter) => ({ name: `${family.name}_${label(parameter)}`, family, parameter }));
}

function parseParameter(family: MeasureFamily, text: string): number {
  if (!family.depths && !family.levels) throw invalidOption(`the measure ${family.name} takes no parameter`);
  const value = Number(text);
  if (family.depths ? Number.isSafeInteger(value) && value > 0 : text !== '' && value >= 0) return value;
  const expected = family.depths ? 'cut-offs that are whole numbers from 1 up' : 'numbers from 0 up';
  throw invalidOption(`the measure ${family.name} takes ${expected}, not ${shown(text)}`);
}

function parseMeasure(text: string): Measure[] {
  const group = GROUPS.get(text);
  if (group) return group.flatMap((family) => measuresOf(family));
  const [, name, mark, parameters] = /^(.*?)(?:([.@]|_(?=\d))(.*))?$/s.exec(text) as string[];
  const typed = name.toLowerCase();
  const wanted = ALIASES.get(mark === '@' ? `${typed}@` : typed) ?? typed;
  const family = FAMILIES.find((candidate) => candidate.name.toLowerCase() === wanted);
  if (!family) throw unknownName('measure', name, [...GROUPS.keys(), ...FAMILIES.map((known) => known.name)]);
  const values = parameters?.split(',').map((parameter) => parseParameter(family, parameter.trim()));
  return measuresOf(family, values);
}

/** Takes trec_eval's `-m` values (`P.5,10`), its printed names (`P_5`) and `P@5`. Keeps their order; drops repeats. */
export function selectMeasures(names: unknown): Measure[] {
  const measures = stringList('measures', names)
    .flatMap((list) => list.split(/,(?=\s*(?:[a-z]|11pt))/i))
    .flatMap((name) => parseMeasure(name.trim()));
  if (measures.length > MAX_MEASURES) {
    throw new AiredaleError('LIMIT_EXCEEDED', `${measures.length} measures were named; the limit is ${MAX_MEASURES}`);
  }
  return [...new Map(measures.map((measure) => [measure.name, measure])).values()];
}
