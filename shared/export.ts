import { plural } from './wording';

export const EXPORT_FORMATS = ['json', 'ndjson', 'csv', 'xlsx'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

export const FORMAT_LABELS: Record<ExportFormat, string> = {
  json: 'JSON',
  ndjson: 'JSON Lines',
  csv: 'CSV',
  xlsx: 'Excel',
};

export interface ExportCounts {
  rows: number;
  /** The cells among them that are unknown because of an open problem. Their originals are not exported. */
  problems: number;
}

/** Says that the file lacks the values which did not fit their fields. */
export function problemsNotice(problems: number, format: ExportFormat): string {
  const unknown = format === 'json' || format === 'ndjson' ? 'null' : 'empty';
  const [has, goes] = problems === 1 ? ['has an open problem', 'goes'] : ['have open problems', 'go'];
  return `${plural(problems, 'cell')} ${has}, and ${goes} out as ${unknown}. The values that did not fit are not exported.`;
}

/** A table's name without the characters that some systems refuse in the name of a file. */
export function safeFileName(name: string): string {
  return name.replace(/[\\/:*?"<>|]/g, '_');
}
