import { platform } from '../platform/current.js';
import type { Directory } from '../platform/directory.js';
import type { FileStamp } from '../store/checked-file.js';
import { FileOutput } from './file-output.js';

/** New files that share a name and differ in their endings. */
export class FileSet {
  private readonly directory: Directory;
  private readonly name: string;
  private readonly outputs = new Map<string, FileOutput>();

  constructor(directory: Directory, name: string) {
    this.directory = directory;
    this.name = name;
  }

  /** The files whose paths are `prefix`, a dot and an ending. */
  static at(prefix: string): FileSet {
    const { folder, name } = platform.splitPath(prefix);
    return new FileSet(platform.openFolder(folder), name);
  }

  create(kind: string): FileOutput {
    const output = new FileOutput(this.directory.create(`${this.name}.${kind}`));
    this.outputs.set(kind, output);
    return output;
  }

  finish(): Record<string, FileStamp> {
    return Object.fromEntries([...this.outputs].map(([kind, output]) => [kind, output.finish()]));
  }

  /** Lets go of the files that a failure left unfinished. */
  close(): void {
    for (const output of this.outputs.values()) {
      try {
        output.close();
      } catch {
        // The failure that left the file open is the one to report.
      }
    }
  }
}
