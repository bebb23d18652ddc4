// The rows below a table's header.
import { fault, unexpected } from '../fault.js';
import { linesOf } from '../text/lines.js';
import type { Header } from './header.js';

const LONGEST_ROW = 1 << 20;

/**
 * Only text with quotes needs the CSV library, which takes longer to load than a flows table takes to read. `lines` are
 * the `texts` as they were written.
 */
async function splitQuoted(
  texts: readonly string[],
  lines: readonly string[],
  delimiter: string,
  first: number,
): Promise<string[][]> {
  const { parse, CsvError } = await import('csv-parse/sync');
  try {
    const options = { delimiter, record_delimiter: '\n', relax_column_count: true, relax_quotes: true };
    return parse(`${texts.join('\n')}\n`, { ...options, ltrim: delimiter !== ' ' && delimiter !== '\t' });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const index = Math.min(Number(error.records), texts.length - 1);
    throw unexpected(lines[index], 'a cell whose quotes are closed, with any quote inside it doubled', first + index);
  }
}

/** Whether a quoted cell is still open at the end of a line. A quote within a cell, as in 5" pipe, opens nothing. */
function endsInQuotes(text: string, delimiter: string, startsInQuotes: boolean): boolean {
  let open = startsInQuotes;
  for (let i = text.indexOf('"'); i >= 0; i = text.indexOf('"', i + 1)) {
    if (open && text[i + 1] === '"') i++;
    else if (open) open = false;
    else {
      let before = i - 1;
      while (text[before] === ' ' && delimiter !== ' ') before--;
      open = before < 0 || text[before] === delimiter;
    }
  }
  return open;
}

function holdsData(cells: readonly string[], { delimiter, titles }: Header, line: number): boolean {
  if (cells.length > titles.length && cells.slice(titles.length).some(Boolean)) {
    const hint = delimiter === ',' ? '; a number with a decimal comma needs quotes' : '';
    throw fault(`found ${cells.length} cells, expected the header's ${titles.length}${hint}`, line);
  }
  if (!cells.some(Boolean) || (cells[0] === titles[0] && cells.every((cell, i) => cell === titles[i]))) return false;
  if (!cells[0].startsWith('#')) return true;
  throw fault('the row starts with #, so it may be a comment or not; put a space after the #, or remove it', line);
}

/** Calls `take` with the trimmed cells of each row, but not for empty rows, comments and repeats of the header. */
export async function eachRow(
  text: AsyncIterable<string>,
  header: Header,
  take: (cells: readonly string[], line: number) => void,
): Promise<void> {
  const { line: headerLine, delimiter } = header;
  let held: string[] = [];
  let heldSize = 0;
  let line = headerLine + 1;
  let openedAt = 0;
  const unclosed = (): Error => fault('a quote opens a cell here, and is never closed', openedAt);
  for await (const { lines, first } of linesOf(text)) {
    let whole = 0;
    for (let i = Math.max(0, headerLine + 1 - first); i < lines.length; i++) {
      const content = !openedAt && /^\s*#(\s|$|[^,;|\t]*$)/.test(lines[i]) ? '' : lines[i];
      openedAt = endsInQuotes(content, delimiter, openedAt > 0) ? openedAt || first + i : 0;
      heldSize = openedAt ? heldSize + content.length + 1 : 0;
      if (heldSize > LONGEST_ROW) throw unclosed();
      if (content.length > LONGEST_ROW) throw unexpected(content, `at most ${LONGEST_ROW} characters`, first + i);
      held.push(content);
      if (!openedAt) whole = held.length;
    }
    if (whole === 0) continue;
    const texts = held.slice(0, whole).map((row) => (delimiter === ' ' ? row.trim().replace(/\s+/g, ' ') : row));
    const hasQuotes = texts.some((row) => row.includes('"'));
    const rows = hasQuotes ? await splitQuoted(texts, held, delimiter, line) : texts.map((row) => row.split(delimiter));
    for (const row of rows) {
      const breaks = hasQuotes ? row.reduce((sum, cell) => sum + cell.split('\n').length - 1, 0) : 0;
      for (let i = 0; i < row.length; i++) row[i] = row[i].trim();
      if (holdsData(row, header, line)) take(row, line);
      line += 1 + breaks;
    }
    held = held.slice(whole);
  }
  if (openedAt) throw unclosed();
}
