import { SATURATING } from '../codes';

/** How the lists that are opened next are scored. */
export class Scoring {
  /** The clause's number for the host, or SATURATING. */
  static clause: i32 = SATURATING;
  static weight: f64 = 0;
  static boost: f64 = 1;
  static fieldWeights: usize = 0;
  /** Whether the model looks at each field, and whether the segment's postings have fields. */
  static isByField: bool = false;
  static hasFields: bool = false;
}
