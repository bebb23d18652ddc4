import { aligned, type Outline, type Table } from './outline.js';

/** Text that no Markdown reader takes for markup, HTML, mathematics or a link. */
function escapeMarkdown(text: string): string {
  return text
    .replace(/[\\`*_[\]|~$#@]|(?<=www)\.|:(?=\/\/)/gi, '\\$&')
    .replace(/&/g, '&amp;')
    .replace(/<(?! )/g, '&lt;');
}

/** At the start of a line, more characters open a list, a quotation or a rule. */
function paragraph(text: string): string {
  return escapeMarkdown(text.trim()).replace(/^(\d+(?=[.)])|(?=[-+>=]))/, '$1\\');
}

function markdownTable(table: Table): string {
  const [header, ...rows] = aligned(table, escapeMarkdown);
  const rule = header.map((cell, i) => (table.numeric[i] ? ':' : '').padStart(cell.length, '-'));
  return [header, rule, ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

/** `charts` are the paths of images to show after the tables. */
export function toMarkdown({ title, paragraphs, tables, notes }: Outline, charts: readonly string[] = []): string {
  const images = charts.map((path) => `![${escapeMarkdown(path.replace(/\.svg$/, ''))}](${encodeURI(path)})`);
  const blocks = [
    `# ${escapeMarkdown(title)}`,
    ...paragraphs.map(paragraph),
    ...tables.flatMap((table) => [`## ${escapeMarkdown(table.title)}`, markdownTable(table), paragraph(table.caption)]),
    ...(images.length > 0 ? ['## Charts', ...images] : []),
    ...(notes.length > 0 ? ['## Notes', notes.map((note) => `- ${paragraph(note)}`).join('\n')] : []),
  ];
  return `${blocks.join('\n\n')}\n`;
}
