import { buffer } from 'node:stream/consumers';
import yazl from 'yazl';
import { fileSource } from '../../electron/import/containers/locate';
import { expandFolders } from '../../electron/import/files';
import { readAsJson } from '../../electron/import/formats';
import { scanFiles } from '../../electron/import/infer/scan';
import { spellPlace } from '../../electron/import/shapes/places';
import { RecordReader } from '../../electron/import/shapes/records';

/** Reads files as an import does, with no database. A record's id becomes its `key`, and a broken line `!text`. */
export async function readFiles(paths, options = {}) {
  const sources = await Promise.all((await expandFolders(paths)).map(fileSource));
  const scans = [];
  for await (const each of scanFiles({ sources, options, census: {} })) scans.push(each);
  const scan = scans.at(-1);
  const [records, lines] = [[], []];
  for (const { reading } of scan.files) {
    const reader = new RecordReader(reading.source.name, reading.layout, false, {
      record({ tape, id, lineOf }) {
        const value = JSON.parse(tape.json(0).replace(/\bNaN\b|-?\bInfinity\b/g, 'null'));
        const members = value?.constructor === Object ? value : { value };
        records.push(id === undefined ? value : { key: id, ...members });
        lines.push(lineOf(0));
      },
      broken: ({ text }) => records.push(`!${text}`),
    });
    for await (const chunk of readAsJson(reading)) reader.push(chunk);
    reader.finish();
  }
  const [first] = scan.files;
  return { records, lines, place: spellPlace(first.reading.layout.place), notes: [...first.notes].join('\n') };
}

/** The bytes of a zip of `{ name: content }`. */
export function zipOf(files) {
  const zip = new yazl.ZipFile();
  for (const [name, content] of Object.entries(files)) zip.addBuffer(Buffer.from(content), name);
  zip.end();
  return buffer(zip.outputStream);
}

/** The bytes of a workbook of `{ name: the XML of its rows }`. Style 1 is a date, 2 a time, 3 a clock and 4 is `000`. */
export function workbookOf(sheets, { texts = [], properties = '' } = {}) {
  const names = Object.keys(sheets);
  const relation = (id, type, target) =>
    `<Relationship Id="${id}" Type="http://example.com/${type}" Target="${target}"/>`;
  return zipOf({
    '[Content_Types].xml': '<Types/>',
    'xl/workbook.xml': `<workbook>${properties}<sheets>${names.map((name, at) => `<sheet name="${name}" r:id="s${at}"/>`).join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${names.map((_, at) => relation(`s${at}`, 'worksheet', `/xl/${at}.xml`)).join('')}
      ${relation('t', 'sharedStrings', 'sharedStrings.xml')}${relation('f', 'styles', 'styles.xml')}</Relationships>`,
    'xl/sharedStrings.xml': `<sst>${texts.map((text) => `<si>${text}</si>`).join('')}</sst>`,
    'xl/styles.xml': `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="dd/mm/yyyy\\ hh:mm"/><numFmt numFmtId="165" formatCode="000"/></numFmts>
      <cellXfs>${[0, 14, 164, 21, 165].map((id) => `<xf numFmtId="${id}"/>`).join('')}</cellXfs></styleSheet>`,
    ...Object.fromEntries(
      names.map((name, at) => [
        `xl/${at}.xml`,
        `<worksheet><dimension ref="A1:XFD1048576"/><sheetData>${sheets[name]}</sheetData></worksheet>`,
      ]),
    ),
  });
}

/** The XML of rows of strings, numbers, booleans and nulls. */
export function sheetOf(rows) {
  const escaped = (text) => text.replace(/[<&\r]/g, (sign) => `&#${sign.charCodeAt(0)};`);
  const cell = (value) => {
    if (value === null) return '<c/>';
    if (typeof value === 'string') return `<c t="inlineStr"><is><t>${escaped(value)}</t></is></c>`;
    return typeof value === 'boolean' ? `<c t="b"><v>${Number(value)}</v></c>` : `<c><v>${value}</v></c>`;
  };
  return rows.map((row) => `<row>${row.map(cell).join('')}</row>`).join('');
}
