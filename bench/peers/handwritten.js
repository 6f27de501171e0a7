// What a team would write by hand for these tables: Yoga, knex and DataLoader, with no special tuning.
import { createServer } from 'node:http';
import DataLoader from 'dataloader';
import { createSchema, createYoga } from 'graphql-yoga';
import knex from 'knex';
import pg from 'pg';
import { columnOf } from '../data/columns.js';
import { typeDefs } from './handwritten-schema.js';

const [port, connection] = process.argv.slice(2);

pg.types.setTypeParser(pg.types.builtins.DATE, (text) => text);
const db = knex({ client: 'pg', connection, pool: { min: 2, max: 10 } });

const COMPARISONS = { eq: '=', gt: '>', gte: '>=' };

/** Only the columns that were asked for, since a holding has over 200. */
function holdingColumns(node) {
  const fields = node.selectionSet.selections;
  if (fields[0].name.value === 'nodes') return holdingColumns(fields[0]);
  const names = fields.map((field) => field.name.value).filter((name) => name !== 'issuer');
  return ['issuer_id', ...names.map((name) => `${columnOf(name)} as ${name}`)];
}

async function list(query, { where = {}, orderBy = [], first }) {
  for (const [field, filter] of Object.entries(where)) {
    for (const [operator, operand] of Object.entries(filter)) {
      if (operator === 'contains') query.whereRaw('strpos(??, ?) > 0', [columnOf(field), operand]);
      else query.where(columnOf(field), COMPARISONS[operator], operand);
    }
  }
  for (const [field, direction] of orderBy.flatMap(Object.entries)) {
    query.orderBy(columnOf(field), direction, 'last');
  }
  return { nodes: await query.orderBy('id').limit(first) };
}

function byId(table) {
  return new DataLoader(async (ids) => {
    const rows = new Map((await db(table).whereIn('id', ids)).map((row) => [row.id, row]));
    return ids.map((id) => rows.get(id));
  });
}

function firstHoldings(columns, first) {
  return new DataLoader(async (ids) => {
    const page = db('holdings').select(columns).whereRaw('issuer_id = parent.id').orderBy('id').limit(first);
    const statement = 'SELECT page.* FROM unnest(?::int[]) AS parent(id), LATERAL ? AS page';
    const pages = Map.groupBy((await db.raw(statement, [ids, page])).rows, (row) => row.issuer_id);
    return ids.map((id) => ({ nodes: pages.get(id) ?? [] }));
  });
}

/** One loader for each key in a request, made on first use. */
function loader({ loaders }, key, create) {
  if (!loaders.has(key)) loaders.set(key, create(key));
  return loaders.get(key);
}

const resolvers = {
  Query: {
    holding: (_root, { id }, _context, { fieldNodes: [node] }) =>
      db('holdings').where({ id }).first(holdingColumns(node)),
    holdings: (_root, args, _context, { fieldNodes: [node] }) =>
      list(db('holdings').select(holdingColumns(node)), args),
    issuers: (_root, args) => list(db('issuers'), args),
    albums: (_root, args) => list(db('albums'), args),
  },
  Mutation: {
    async updateHolding(_root, { id, input }, _context, { fieldNodes: [node] }) {
      const cells = Object.entries(input).map(([field, value]) => [columnOf(field), value]);
      const [row] = await db('holdings')
        .where({ id })
        .update(Object.fromEntries(cells), holdingColumns(node));
      return row;
    },
  },
  Holding: { issuer: (row, _args, context) => loader(context, 'issuers', byId).load(row.issuer_id) },
  Album: { artist: (row, _args, context) => loader(context, 'artists', byId).load(row.artist_id) },
  Issuer: {
    holdings: (row, { first }, context, { fieldNodes: [node] }) =>
      loader(context, node, () => firstHoldings(holdingColumns(node), first)).load(row.id),
  },
};

const yoga = createYoga({
  schema: createSchema({ typeDefs, resolvers }),
  context: () => ({ loaders: new Map() }),
  graphiql: false,
});
createServer(yoga).listen(Number(port), '127.0.0.1');
