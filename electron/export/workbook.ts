import { PassThrough, Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { TagwellError } from '../../shared/errors';
import type { Cell, Field } from '../../shared/tables';
import { formatCount } from '../../shared/wording';
import type { ExportedRows } from './rows';
import { cellXml, escapeXml, headingXml, sheetText, stylesXml } from './sheet-cells';

/** Excel's limits. One of its rows goes to the headings. */
const MOST_ROWS = 1_048_575;
const MOST_CHARACTERS = 32_767;
const LONGEST_SHEET_NAME = 31;
/** In characters. */
const COLUMN_WIDTH = { least: 10, most: 50 };

const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = 'http://schemas.openxmlformats.org';
const SPREADSHEET = `${SCHEMAS}/spreadsheetml/2006/main`;
const RELATIONSHIPS = `${SCHEMAS}/officeDocument/2006/relationships`;
const SHEET_PATH = 'xl/worksheets/sheet1.xml';

function relationshipsXml(targets: Record<string, string>): string {
  const links = Object.entries(targets).map(
    ([type, target], index) =>
      `<Relationship Id="rId${index + 1}" Type="${RELATIONSHIPS}/${type}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${links.join('')}</Relationships>`;
}

/** The table's name, without what Excel refuses in the name of a sheet. */
function sheetName(title: string): string {
  const name = title.slice(0, LONGEST_SHEET_NAME).replace(/[\\/?*[\]:\p{Cc}\p{Cs}]|^'|'$/gu, '_');
  return name.toLowerCase() === 'history' ? `${name}_` : name;
}

/** All files of the workbook but its sheet, by their paths. */
function fixedParts(title: string): Record<string, string> {
  const contentType = (path: string, type: string): string =>
    `<Override PartName="/${path}" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`;
  return {
    '[Content_Types].xml': [
      `<Types xmlns="${SCHEMAS}/package/2006/content-types">`,
      '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>',
      '<Default Extension="xml" ContentType="application/xml"/>',
      contentType('xl/workbook.xml', 'sheet.main'),
      contentType('xl/styles.xml', 'styles'),
      contentType(SHEET_PATH, 'worksheet'),
      '</Types>',
    ].join(''),
    '_rels/.rels': relationshipsXml({ officeDocument: 'xl/workbook.xml' }),
    'xl/workbook.xml': [
      `<workbook xmlns="${SPREADSHEET}" xmlns:r="${RELATIONSHIPS}"><bookViews><workbookView/></bookViews>`,
      `<sheets><sheet name="${escapeXml(sheetName(title))}" sheetId="1" r:id="rId1"/></sheets></workbook>`,
    ].join(''),
    'xl/_rels/workbook.xml.rels': relationshipsXml({ worksheet: 'worksheets/sheet1.xml', styles: 'styles.xml' }),
    'xl/styles.xml': `<styleSheet xmlns="${SPREADSHEET}">${stylesXml()}</styleSheet>`,
  };
}

/** `A` for 0, `Z` for 25, `AA` for 26. */
function columnLetters(position: number): string {
  const last = String.fromCharCode(65 + (position % 26));
  return position < 26 ? last : columnLetters(Math.floor(position / 26) - 1) + last;
}

/** The sheet up to its first row of values. The headings stay in view, and the columns fit the sample's values. */
function sheetOpening(fields: readonly Field[], sample: readonly Cell[][]): string {
  const columns = fields.map(({ name }, position) => {
    const longest = Math.max(name.length, ...sample.map((cells) => String(cells[position] ?? '').length));
    const width = Math.min(COLUMN_WIDTH.most, Math.max(COLUMN_WIDTH.least, longest) + 2);
    return `<col min="${position + 1}" max="${position + 1}" width="${width}" customWidth="1"/>`;
  });
  const headings = fields.map(({ name }, position) => headingXml(`${columnLetters(position)}1`, name));
  return [
    `${DECLARATION}<worksheet xmlns="${SPREADSHEET}"><sheetViews><sheetView workbookViewId="0">`,
    '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>',
    columns.length > 0 ? `<cols>${columns.join('')}</cols>` : '',
    `<sheetData><row r="1">${headings.join('')}</row>`,
  ].join('');
}

function beyondExcel(message: string, remedy: string): TagwellError {
  return new TagwellError('limit', message, `${remedy}, or export as CSV or JSON.`);
}

async function* sheetXml(fields: readonly Field[], batches: AsyncIterable<Cell[][]>): AsyncGenerator<string> {
  const columns = fields.map(({ name, type }, position) => ({ name, type, letters: columnLetters(position) }));
  let written = 0;
  const rowXml = (cells: Cell[]): string => {
    if (++written > MOST_ROWS) {
      throw beyondExcel(`A sheet of Excel holds no more than ${formatCount(MOST_ROWS)} rows.`, 'Narrow the search');
    }
    let xml = `<row r="${written + 1}">`;
    for (const [position, { name, type, letters }] of columns.entries()) {
      const cell = cells[position] ?? null;
      if (cell === null) continue;
      const element = cellXml(`${letters}${written + 1}`, type, cell);
      if (element.length > MOST_CHARACTERS && sheetText(type, cell).length > MOST_CHARACTERS) {
        const limit = `the ${formatCount(MOST_CHARACTERS)} characters that a cell of Excel holds`;
        throw beyondExcel(
          `In exported row ${formatCount(written)}, ${name} is longer than ${limit}.`,
          'Leave that field out',
        );
      }
      xml += element;
    }
    return `${xml}</row>`;
  };
  for await (const rows of batches) yield (written === 0 ? sheetOpening(fields, rows) : '') + rows.map(rowXml).join('');
  yield `${written === 0 ? sheetOpening(fields, []) : ''}</sheetData></worksheet>`;
}

/** Streams an Excel workbook of one sheet. Texts stand in their cells, since a shared list of them would grow in memory. */
export async function* writeWorkbook(
  fields: readonly Field[],
  rows: ExportedRows,
  title: string,
): AsyncGenerator<Buffer> {
  const { ZipFile } = await import('yazl');
  const zip = new ZipFile();
  const zipped = zip.outputStream.pipe(new PassThrough());
  const sheet = Readable.from(sheetXml(fields, rows.asCells()), { objectMode: false });
  // yazl does not pass on a failure of the streams that it reads.
  for (const source of [sheet, zip]) source.on('error', (error: Error) => zipped.destroy(error));
  for (const [path, xml] of Object.entries(fixedParts(title))) zip.addBuffer(Buffer.from(DECLARATION + xml), path);
  zip.addReadStream(sheet, SHEET_PATH, { compressionLevel: 3 });
  zip.end();
  try {
    yield* zipped;
  } finally {
    // The rows' cursor has to be closed before the transaction ends.
    await finished(sheet.destroy()).catch(() => {});
  }
}
