/** Runs an indexer's calls one at a time, in the order in which they were made. */
export class Turns {
  private last: Promise<unknown> = Promise.resolve();

  /** Runs `work` once all earlier calls have ended, however they ended. */
  take<T>(work: () => Promise<T>): Promise<T> {
    const result = this.last.then(work);
    this.last = result.catch(() => {});
    return result;
  }

  /** Resolves once the calls made so far have ended. */
  async idle(): Promise<void> {
    await this.last;
  }
}
