/** Null is a cell with nothing in it. An empty text is written `""`, so that the two survive a copy and a paste. */
export type Sheet = (string | null)[][];

/** Tab-separated text, as spreadsheets put it on the clipboard. */
export function writeSheet(sheet: Sheet): string {
  const text = sheet.map((line) => line.map(writeValue).join('\t')).join('\n');
  // A last line end is read as closing its line, so an empty last line needs one of its own.
  return text === '' || text.endsWith('\n') ? `${text}\n` : text;
}

function writeValue(value: string | null): string {
  if (value === null) return '';
  return /^$|^"|[\t\r\n]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value;
}

export function readSheet(text: string): Sheet {
  const value = /(?:"([^"]*(?:""[^"]*)*)"|([^\t\r\n]*))(\t|\r\n?|\n|$)/y;
  const sheet: Sheet = [];
  let line: Sheet[number] = [];
  while (value.lastIndex < text.length || line.length > 0) {
    const [, quoted, bare, end] = value.exec(text) ?? [];
    line.push(quoted?.replaceAll('""', '"') ?? (bare || null));
    if (end === '\t') continue;
    sheet.push(line);
    line = [];
  }
  return sheet;
}
