import { spend } from '../../common/work.js';

/** After so many searches through the whole list, a map is quicker. */
const MAX_SCANS = 8;

function placesOf(terms: readonly string[]): Map<string, number> {
  const places = new Map<string, number>();
  for (let i = 0; i < terms.length; i++) {
    spend();
    places.set(terms[i], i);
  }
  return places;
}

/**
 * Finds terms in a list. The steps of a search ask for them in the list's order, again and again, so the places after
 * the last one found are tried first, and a prefix's thousand terms need never be hashed.
 */
export class TermPlaces {
  private readonly terms: readonly string[];
  private next = 0;
  private scans = 0;
  private places: Map<string, number> | undefined = undefined;

  constructor(terms: readonly string[]) {
    this.terms = terms;
  }

  /** A place that has the term, or -1. */
  indexOf(term: string): number {
    const { terms, next } = this;
    const place = next < terms.length && terms[next] === term ? next : this.search(term);
    if (place >= 0) this.next = place + 1;
    return place;
  }

  private search(term: string): number {
    const { terms } = this;
    if (terms.length <= MAX_SCANS || this.scans++ < MAX_SCANS) {
      for (let i = 0; i < terms.length; i++) if (terms[i] === term) return i;
      return -1;
    }
    this.places ??= placesOf(terms);
    return this.places.get(term) ?? -1;
  }
}
