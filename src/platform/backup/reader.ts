import { InvalidInput, refuse } from '../../sim/problem.js';
import { requireKnown } from '../migrate.js';
import { END_OF_ROWS, FORMAT, headerShape, VERSION, type Header } from './format.js';

const LONGEST_HEADER = 2 ** 20;

/** Takes an unzipped backup apart without holding more than a chunk of it. */
export class BackupReader {
  private rest: Buffer = Buffer.alloc(0);
  private readonly source: AsyncIterator<Buffer>;

  constructor(source: AsyncIterable<Buffer>) {
    this.source = source[Symbol.asyncIterator]();
  }

  async header(): Promise<Header> {
    let line = '';
    for await (const part of this.until('\n')) {
      line += part.toString('latin1');
      if (line.length > LONGEST_HEADER) break;
    }
    if (!line.startsWith(`{"format":"${FORMAT}"`)) refuse('', 'The file is not a Hoplab backup.');
    const version = Number(/"version":(\d+)/.exec(line)?.[1]);
    if (version > VERSION)
      refuse('', `The backup has format ${version}, and this Hoplab reads ${VERSION}: upgrade it.`);
    try {
      const header = JSON.parse(line) as Header;
      // A newer schema may have tables that the shape does not know, which is no damage.
      requireKnown(header.migrations, 'backup');
      return headerShape.parse(header);
    } catch (error) {
      if (error instanceof InvalidInput) throw error;
      return damaged('its first line cannot be read');
    }
  }

  /** The next table, in COPY's text format. */
  rows(): AsyncGenerator<Buffer> {
    return this.until(END_OF_ROWS);
  }

  /** gzip's checksum comes last, so only this shows that all before it was whole. */
  async end(): Promise<void> {
    if (this.rest.length > 0 || (await this.fill())) damaged('something follows its last table');
  }

  private async fill(): Promise<boolean> {
    const next = await this.source.next().catch((error: NodeJS.ErrnoException) => {
      if (error.message === 'incorrect header check') refuse('', 'The file is not a Hoplab backup, which is gzipped.');
      if (error.code?.startsWith('Z_')) damaged(error.message);
      throw error;
    });
    if (!next.done) this.rest = Buffer.concat([this.rest, next.value]);
    return !next.done;
  }

  private async *until(mark: string): AsyncGenerator<Buffer> {
    for (;;) {
      const at = this.rest.indexOf(mark);
      const part = this.rest.subarray(0, at >= 0 ? at : Math.max(0, this.rest.length - mark.length));
      this.rest = this.rest.subarray(part.length + (at >= 0 ? mark.length : 0));
      if (part.length > 0) yield part;
      if (at >= 0) return;
      if (!(await this.fill())) damaged('it ends too early');
    }
  }
}

export function damaged(reason: string): never {
  return refuse('', `The backup is damaged: ${reason}. Nothing was restored.`);
}
