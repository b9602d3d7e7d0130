// Under the app preset a document's title comes before its other fields, so that the title starts at position 0.

interface TitleSettings {
  readonly preset?: string;
  readonly titleField?: string;
}

const DEFAULT_TITLES = ['title', 'Title', 'TITLE', 'name', 'Name', 'NAME'];

/** The lower, the better the field's claim to be the title; `NO_TITLE` for one that has none. */
function titleRank({ titleField }: TitleSettings, field: string | undefined): number {
  const rank = titleField === undefined ? DEFAULT_TITLES.indexOf(field ?? '') : field === titleField ? 0 : -1;
  return rank < 0 ? NO_TITLE : rank;
}

const NO_TITLE = DEFAULT_TITLES.length;

/** Moves what belongs to a title to the front, in place, and keeps the order of the rest. */
export function titleFirst<T>(settings: TitleSettings, items: T[], fieldOf: (item: T) => string | undefined): T[] {
  if (settings.preset !== 'app') return items;
  return items.sort((a, b) => titleRank(settings, fieldOf(a)) - titleRank(settings, fieldOf(b)));
}

/** Whether the first of a collection's fields is a title. */
export const startsWithTitle = (settings: TitleSettings, fields: readonly { readonly name: string }[]): boolean =>
  fields.length > 0 && titleRank(settings, fields[0].name) < NO_TITLE;
