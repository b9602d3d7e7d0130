/** Topic id → document id → grade. A negative grade marks a document that was pooled but not judged. */
export type Qrels = ReadonlyMap<string, ReadonlyMap<string, number>>;

/** What one system retrieved for a set of topics. */
export interface Run {
  readonly name: string;
  /** Topic id → document id → score. */
  readonly topics: ReadonlyMap<string, ReadonlyMap<string, number>>;
}

export interface Topic {
  readonly id: string;
  readonly text: string;
  /** Terms and their weights. They are the query if the index is sparse, or if there is no text. */
  readonly weights?: Readonly<Record<string, number>>;
  /** How the text is meant, unless the search options say otherwise. */
  readonly syntax?: 'text' | 'query';
}

/** Told of what needs attention but fails no call. By default, a process warning is emitted. */
export type WarningListener = (message: string) => void;
