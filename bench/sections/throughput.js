import { createAnswers } from '../data/answers.js';
import { chinookPlugin, readChinook } from '../data/chinook.js';
import { fundsPlugin, sizeOf } from '../data/funds.js';
import { copiedDatabase, loadedDatabase } from '../databases/cache.js';
import { loadChinook } from '../databases/load-chinook.js';
import {
  atLeast,
  atMost,
  figure,
  megabytes,
  printSection,
  printTable,
  VERDICT_COLUMNS,
  verdict,
  withSpread,
} from '../measure/report.js';
import { geometricMeans, median, ratios } from '../measure/statistics.js';
import { CONNECTIONS } from '../servers/client.js';
import { pluginFolder } from '../servers/plugin-files.js';
import { NO_CACHE, startAttrium, startPeer, TITLES } from '../servers/start.js';
import { race } from '../workloads/race.js';
import { buildWorkloads } from '../workloads/workloads.js';

const READS = ['W1', 'W2', 'W3', 'W4'];

/** The least ratio to PostGraphile, of the geometric mean where there are several workloads. */
const TARGETS = [
  { server: 'postgres', workloads: READS, least: 1 },
  ...[...READS, 'W5'].map((name) => ({ server: 'postgres', workloads: [name], least: 0.7 })),
  { server: 'postgres', workloads: ['W6'], least: 5 },
  { server: 'sqlite', workloads: READS, least: 2 },
];

const kindOf = (name) => /^(postgres|sqlite)/.exec(name)?.[0] ?? 'columns';

export async function prepare(options) {
  for (const name of options.servers) await loadedDatabase(kindOf(name), options.small);
}

export async function run(options) {
  const size = sizeOf(options.small);
  const chinook = readChinook();
  const workloads = buildWorkloads({ size, chinook, answers: createAnswers(size) }).filter(
    ({ name }) => options.only?.includes(name) ?? true,
  );
  const servers = [];
  for (const name of options.servers) servers.push(await start(name, options, chinook));

  const results = {};
  for (const workload of workloads) {
    const series = await race(
      workload.name,
      servers.map((server) => ({ server, workload })),
      options,
    );
    results[workload.name] = Object.fromEntries(servers.map(({ name }, index) => [name, series[index]]));
  }

  printSection(
    'Throughput',
    `${figure(size.holdings)} holdings, ${CONNECTIONS} connections, ${options.rounds} interleaved rounds of ` +
      `${options.seconds} s.${chinook ? '' : ' W7 is skipped, because ATTRIUM_TEST_DATA is not set.'}`,
  );
  if (workloads.length === 0) return;
  printRates(
    workloads.toSorted((a, b) => a.name.localeCompare(b.name)),
    results,
    options,
  );
  if (options.servers.includes('postgraphile')) printTargets(results, options);
}

/** Every server gets a copy of its own, because W5 writes. */
async function start(name, options, chinook) {
  const kind = kindOf(name);
  const db = await copiedDatabase(kind, options.small);
  if (chinook) await loadChinook(kind, db, chinook);
  if (kind === 'columns')
    return { ...(await startPeer(name, db)), name, unprofiled: true, idOf: (n) => n + 1 };
  const server = await startAttrium(
    db,
    pluginFolder([fundsPlugin, chinookPlugin]),
    name === kind ? {} : NO_CACHE,
  );
  const ids = await holdingIds(server);
  return { ...server, name, idOf: (n) => ids[n] };
}

/** In the order of creation. Attrium chooses the ids, so they have to be asked for. */
async function holdingIds(server) {
  const query = `query ($after: String) {
    holdings(first: 1000, after: $after) { nodes { id } pageInfo { hasNextPage endCursor } } }`;
  const ids = [];
  let pageInfo = { hasNextPage: true };
  while (pageInfo.hasNextPage) {
    const { holdings } = await server.query({ query, variables: { after: pageInfo.endCursor } });
    ids.push(...holdings.nodes.map(({ id }) => id));
    pageInfo = holdings.pageInfo;
  }
  return ids;
}

const highestRss = (results, server) =>
  Math.max(...Object.values(results).flatMap((each) => each[server].rss));
const againstPostGraphile = (result, server) => ratios(result[server].rates, result.postgraphile.rates);

function printRates(workloads, results, { servers }) {
  const cell = (result, server) => {
    const compared = result.postgraphile && server !== 'postgraphile';
    if (!compared) return withSpread(result[server].rates, 'req/s');
    return `${figure(median(result[server].rates))} req/s, ${withSpread(againstPostGraphile(result, server), '×')}`;
  };
  printTable(
    ['', 'Work', ...servers.map((server) => TITLES[server])],
    [
      ...workloads.map(({ name, title }) => [
        name,
        title,
        ...servers.map((server) => cell(results[name], server)),
      ]),
      [
        '',
        'highest resident memory',
        ...servers.map((server) => `${figure(megabytes(highestRss(results, server)))} MB`),
      ],
    ],
  );
}

function printTargets(results, { databases }) {
  const measured = TARGETS.filter(
    ({ server, workloads }) => databases.includes(server) && workloads.every((name) => name in results),
  );
  const speed = measured.map(({ server, workloads, least }) => [
    TITLES[server],
    workloads === READS ? 'geometric mean of W1 to W4' : workloads[0],
    ...verdict(
      atLeast(least, '×'),
      geometricMeans(workloads.map((name) => againstPostGraphile(results[name], server))),
    ),
  ]);
  const memory = databases.map((server) => [
    TITLES[server],
    'highest resident memory',
    ...verdict(atMost(1, '×'), [highestRss(results, server) / highestRss(results, 'postgraphile')]),
  ]);
  printTable(['Server', 'Against PostGraphile', ...VERDICT_COLUMNS], [...speed, ...memory]);
}
