import { buffer } from 'node:stream/consumers';
import yazl from 'yazl';

/** The styles that a cell can name: none, a built-in date, a date and time, and a code of five digits. */
export const STYLE = { date: 1, dateTime: 2, code: 3 };

const STYLES = `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="dd/mm/yyyy\\ hh:mm"/><numFmt numFmtId="165" formatCode="00000"/></numFmts>
<cellXfs>${[0, 14, 164, 165].map((id) => `<xf numFmtId="${id}"/>`).join('')}</cellXfs></styleSheet>`;

/** An xlsx file. A cell is text, a number, a boolean, null, or `{ value, style, formula }`. */
export function workbook(sheets: Record<string, unknown[][]>) {
  const strings: string[] = [];
  function cell(given, place: string) {
    if (given === null) return '';
    const { value, style = 0, formula } = typeof given === 'object' ? given : { value: given };
    if (typeof value === 'string') return `<c r="${place}" t="s"><v>${strings.push(value) - 1}</v></c>`;
    const content =
      (formula ? `<f>${formula}</f>` : '') + (value === undefined ? '' : `<v>${Number(value)}</v>`);
    return `<c r="${place}" s="${style}" t="${typeof value === 'boolean' ? 'b' : 'n'}">${content}</c>`;
  }
  const row = (cells: unknown[], at: number) =>
    `<row r="${at + 1}">${cells.map((each, column) => cell(each, String.fromCharCode(65 + column) + (at + 1))).join('')}</row>`;

  const zip = new yazl.ZipFile();
  const add = (name: string, xml: string) => zip.addBuffer(Buffer.from(xml), `xl/${name}`);
  const each = (write: (name: string, at: number) => unknown) => Object.keys(sheets).map(write).join('');
  each((name, at) =>
    add(
      `worksheets/${at}.xml`,
      `<worksheet><sheetData>${sheets[name].map(row).join('')}</sheetData></worksheet>`,
    ),
  );
  add(
    'workbook.xml',
    `<workbook><sheets>${each((name, at) => `<sheet name="${name}" r:id="r${at}"/>`)}</sheets></workbook>`,
  );
  add(
    '_rels/workbook.xml.rels',
    `<Relationships>${each((_, at) => `<Relationship Id="r${at}" Target="worksheets/${at}.xml"/>`)}</Relationships>`,
  );
  add('sharedStrings.xml', `<sst>${strings.map((text) => `<si><t>${text}</t></si>`).join('')}</sst>`);
  add('styles.xml', STYLES);
  zip.end();
  return buffer(zip.outputStream);
}
