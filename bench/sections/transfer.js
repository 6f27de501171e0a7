import { appendFileSync, createReadStream, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { batches, fundsPlugin, holding, issuer, sizeOf } from '../data/funds.js';
import { emptyDatabase } from '../databases/cache.js';
import { checkAnswer } from '../measure/check.js';
import {
  atMost,
  figure,
  megabytes,
  printSection,
  printTable,
  under,
  VERDICT_COLUMNS,
  verdict,
} from '../measure/report.js';
import { launch } from '../servers/launch.js';
import { pluginFolder } from '../servers/plugin-files.js';
import { TITLES } from '../servers/start.js';
import { CLI } from '../setup/paths.js';
import { scoped, scratchFolder } from '../setup/scope.js';

const ISSUER_COLUMNS = ['code', 'name', 'country', 'sector'];
const HOLDING_COLUMNS = ['symbol', 'assetClass', 'quantity', 'issuer', 'cost', 'acquiredOn'];

/** No generated value in these columns needs quoting. A reference is its target's key. */
const cellsOf = (input, columns) => columns.map((name) => String(input[name]?.code ?? input[name] ?? ''));

export async function run({ databases, serversNamed, small, large }) {
  const rows = [];
  // A million rows take minutes, so PostgreSQL is measured only when it is asked for.
  for (const kind of serversNamed ? databases : ['sqlite']) {
    const few = await scoped(() => roundTrip(kind, sizeOf(small)));
    const many = await scoped(() => roundTrip(kind, sizeOf(large)));
    for (const command of ['import', 'export']) {
      const runs = [few[command], many[command]];
      const name = `${TITLES[kind]}: ${command}`;
      const peaks = runs.map(({ peakBytes }) => megabytes(peakBytes));
      const times = runs.map(({ seconds }) => seconds);
      rows.push(
        [
          name,
          'peak memory',
          ...peaks.map((peak) => `${figure(peak)} MB`),
          ...verdict(under(400, 'MB'), [peaks[1]]),
        ],
        [
          name,
          'time',
          ...times.map((time) => `${figure(time)} s`),
          ...verdict(atMost(12.5, '×'), [times[1] / times[0]]),
        ],
      );
    }
  }
  printSection(
    'Import and export',
    `\`attrium import\` of a CSV file with ${HOLDING_COLUMNS.length} columns, among them a key and a reference, ` +
      'then `attrium export` of all fields. Ten times the rows count as proportional up to 12.5 times the time.',
  );
  printTable(['Command', '', `${figure(small)} rows`, `${figure(large)} rows`, ...VERDICT_COLUMNS], rows);
}

async function roundTrip(kind, size) {
  console.error(`import and export of ${figure(size.holdings)} rows on ${kind}`);
  const project = ['--db', await emptyDatabase(kind), '--plugins', pluginFolder([fundsPlugin])];
  const attrium = (...args) => launch([CLI, ...args, ...project]).finished();
  await attrium('import', 'Issuer', writeCsv(ISSUER_COLUMNS, size.issuers, issuer));
  const imported = await attrium(
    'import',
    'Holding',
    writeCsv(HOLDING_COLUMNS, size.holdings, (n) => holding(n, size)),
  );
  const exported = await attrium('export', 'Holding', '--format', 'csv');
  await checkExport(exported.outputFile, size);
  return { import: imported, export: exported };
}

function writeCsv(columns, count, inputOf) {
  const file = join(scratchFolder(), 'rows.csv');
  writeFileSync(file, `${columns.join(',')}\n`);
  for (const numbers of batches(count)) {
    appendFileSync(file, numbers.map((n) => `${cellsOf(inputOf(n), columns).join(',')}\n`).join(''));
  }
  return file;
}

/** Counts every row, and compares one in a hundred with what was imported. */
async function checkExport(file, size) {
  let positions;
  let n = 0;
  for await (const line of createInterface({ input: createReadStream(file), crlfDelay: Infinity })) {
    if (!positions) {
      const header = line.trim().split(',');
      positions = HOLDING_COLUMNS.map((name) => header.findIndex((each) => each.split('.')[0] === name));
      continue;
    }
    if (n % 100 === 99) {
      const cells = line.split(',');
      const expected = cellsOf(holding(n, size), HOLDING_COLUMNS);
      checkAnswer(
        `exported row ${n + 1}`,
        positions.map((position) => cells[position]),
        expected,
      );
    }
    n++;
  }
  checkAnswer('the number of exported rows', n, size.holdings);
}
