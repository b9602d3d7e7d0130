// The constants of the layout in lengths.ts. The search kernel imports this file too.

/** Documents that share an index into the long lengths. */
export const LENGTH_GROUP = 32;
/** A byte from here up is not a length: it picks one of its group's long lengths. */
export const FIRST_LONG = 256 - LENGTH_GROUP;
