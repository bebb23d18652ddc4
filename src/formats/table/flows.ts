// A table with one flow a row.
import type { Flow } from '../../sim/scenario.js';
import { fault, quoted } from '../fault.js';
import { checkedFlow } from '../flow.js';
import { checkLimit, type FileLimits } from '../limits.js';
import type { ParsedFlows } from '../parsed.js';
import { instant, isFloatId, nodeId } from '../text/values.js';
import { optionalColumn, requiredColumn, type Column, type Header, type Meaning } from './header.js';
import { cellOf, Numbers } from './numbers.js';
import { eachRow } from './rows.js';

const LAYOUT = 'source, destination, start, stop, rate and size';

export async function readFlows(text: AsyncIterable<string>, header: Header, limits: FileLimits): Promise<ParsedFlows> {
  const required = (meaning: Meaning): Column => requiredColumn(header, meaning, LAYOUT);
  const [source, destination, start, stop, size] = (['source', 'destination', 'start', 'stop', 'size'] as const).map(
    required,
  );
  const interval = header.columns.has('rate') ? undefined : optionalColumn(header, 'interval');
  const pace = interval ?? required('rate');
  const [jitter, maxPackets] = [optionalColumn(header, 'jitter'), optionalColumn(header, 'maxPackets')];
  const numbers = new Numbers(header.delimiter);
  let flows: Flow[] = [];
  let areFloats = true;

  const time = (cells: readonly string[], column: Column, line: number): number =>
    instant(cellOf(cells, column), line, numbers.seconds(cells, column, line));
  const optional = (cells: readonly string[], column: Column | undefined, line: number): number | undefined =>
    column && cellOf(cells, column) ? numbers.read(cells, column, line) : undefined;

  await eachRow(text, header, (cells, line) => {
    const flow = {
      source: nodeId(cellOf(cells, source), line),
      destination: nodeId(cellOf(cells, destination), line),
      start: time(cells, start, line),
      stop: cells[stop.index] === '' ? Infinity : time(cells, stop, line),
      rate: interval ? 1 / numbers.read(cells, pace, line) : numbers.read(cells, pace, line),
      size: numbers.bytes(cells, size, line),
      jitter: optional(cells, jitter, line),
      maxPackets: optional(cells, maxPackets, line),
    };
    areFloats &&= [flow.source, flow.destination, cellOf(cells, size)].every(isFloatId);
    checkLimit(limits, 'flows', flows.push(checkedFlow(flow, line)), line);
  });

  if (flows.length === 0) throw fault('the table is empty: there is no flow below its header', header.line);
  if (areFloats)
    flows = flows.map((flow) => ({ ...flow, source: Number(flow.source), destination: Number(flow.destination) }));
  const used = [source, destination, start, stop, size, pace, jitter, maxPackets].map((column) => column?.index);
  const ignored = header.titles.filter((title, i) => title && !used.includes(i));
  const warnings = numbers.finish();
  if (ignored.length > 0) warnings.push(`These columns are ignored: ${quoted(ignored.join(', '))}.`);
  return { kind: 'flows', format: 'flows-csv', flows, warnings };
}
