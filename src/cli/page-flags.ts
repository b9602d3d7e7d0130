// The flags that shape a page of results: its order, its facets and its marks.
import { invalidOption, shown } from '../common/options.js';
import type { IndexSettings } from '../index/settings.js';
import type { FacetOptions, SearchOptions } from '../search/types.js';
import type { Arguments, Command } from './command.js';
import { pairs } from './index-flags.js';

export const PAGE_FLAGS: Command['flags'] = {
  sort: { value: 'NAME[:desc]', multiple: true, help: 'order by attributes or _score; later keys break ties' },
  locale: { value: 'CODE', help: "sort keywords in this language's alphabetical order" },
  'boost-by': { value: 'NAME[:P=V,...]', help: 'lift by a number or a date, such as votes or votes:weight=2,pivot=50' },
  distinct: { value: 'NAME', help: 'only the first hit for each value of an attribute' },
  facets: { value: 'A,B', multiple: true, help: 'count the values of attributes' },
  'facet-limit': { value: 'N', help: 'only the most frequent values of each facet' },
  'multi-select': { value: 'A,B', multiple: true, help: 'count these facets as if they were not filtered' },
  ranges: { value: 'NAME:A,B', multiple: true, help: 'count a number or a date in ranges, such as price:10,50' },
  highlight: { value: 'A,B', multiple: true, help: 'show these fields with their matches marked' },
};

function sortKeys(args: Arguments, { attributes }: IndexSettings): object[] | undefined {
  const locale = args.text('locale');
  const keys = args
    .all('sort')
    .flatMap((text) => (Object.hasOwn(attributes, text.replace(/:(asc|desc)$/, '')) ? text : text.split(/\s*,\s*/)))
    .map((text) => {
      const [by, order] = text.split(/:(?=asc$|desc$)/);
      return { by, order, locale: attributes[by] === 'keyword' ? locale : undefined };
    });
  if (locale !== undefined && !keys.some((key) => key.locale !== undefined))
    throw invalidOption('--locale needs --sort by a keyword');
  return keys.length > 0 ? keys : undefined;
}

function boostBy(text: string): object {
  const [by, list] = text.split(/:(?=\w+=)(.*)/s);
  const parameters = list ? pairs(list.split(','), 'boost-by') : [];
  return {
    ...Object.fromEntries(parameters.map(([key, value]) => [key, Number.isNaN(Number(value)) ? value : Number(value)])),
    by,
  };
}

function facets(args: Arguments): Record<string, FacetOptions> | undefined {
  const limit = args.number('facet-limit');
  const chosen = new Map<string, FacetOptions>(args.list('facets')?.map((name) => [name, { limit }]));
  for (const text of args.all('ranges')) {
    const [name, bounds] = text.split(/[:=](.*)/s);
    if (!bounds) throw invalidOption(`--ranges takes NAME:A,B, not ${shown(text)}`);
    chosen.set(name, { ranges: bounds.split(',') });
  }
  for (const name of args.list('multi-select') ?? [])
    chosen.set(name, { ...(chosen.get(name) ?? { limit }), multiSelect: true });
  if (limit !== undefined && chosen.size === 0) throw invalidOption('--facet-limit needs --facets');
  return chosen.size > 0 ? Object.fromEntries(chosen) : undefined;
}

/** Options for the flags that are given; the others are undefined. */
export function pageOptions(args: Arguments, settings: IndexSettings): SearchOptions {
  const hasFacetOptions = ['facet-limit', 'multi-select', 'ranges'].some((flag) => args.has(flag));
  return {
    sort: sortKeys(args, settings),
    boostBy: args.has('boost-by') ? boostBy(args.required('boost-by')) : undefined,
    distinct: args.text('distinct'),
    facets: hasFacetOptions ? facets(args) : args.list('facets'),
    highlight: args.list('highlight'),
  } as SearchOptions;
}
