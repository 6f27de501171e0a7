// Plain SQL from either database, through the drivers: pg_dump would have to match the server's version.
import Sqlite from 'better-sqlite3';
import pg from 'pg';

function inserts(table, rows) {
  const literal = (value) =>
    value === null || typeof value === 'number' ? String(value) : `'${value.replaceAll("'", "''")}'`;
  return rows.map((row) => `INSERT INTO ${table} VALUES (${row.map(literal).join(', ')})`);
}

const script = (statements) => statements.map((statement) => `${statement};\n`).join('');

export function dumpSqlite(file) {
  const database = new Sqlite(file, { readonly: true });
  const rows = (text) => database.prepare(text).raw().all();
  const objects = rows(
    `SELECT type, name, sql FROM sqlite_master WHERE sql NOT NULL AND name NOT LIKE 'sqlite_%'`,
  );
  const contents = (table) => inserts(table, rows(`SELECT * FROM ${table}`));
  const statements = [
    ...objects.flatMap(([type, name, definition]) => [
      definition,
      ...(type === 'table' ? contents(name) : []),
    ]),
    'DELETE FROM sqlite_sequence',
    ...contents('sqlite_sequence'),
  ];
  database.close();
  return script(statements);
}

const TABLES = `SELECT c.relname, string_agg(concat_ws(' ', quote_ident(a.attname), format_type(a.atttypid, a.atttypmod),
    (SELECT 'COLLATE "C"' FROM pg_collation WHERE oid = a.attcollation AND collname = 'C'),
    CASE WHEN a.attnotnull THEN 'NOT NULL' END, 'DEFAULT ' || pg_get_expr(d.adbin, d.adrelid)), ', ' ORDER BY a.attnum)
  FROM pg_class c JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
  LEFT JOIN pg_attrdef d ON d.adrelid = c.oid AND d.adnum = a.attnum
  WHERE c.relkind = 'r' AND c.relnamespace = 'public'::regnamespace GROUP BY 1 ORDER BY 1`;

const SEQUENCES = `SELECT format('CREATE SEQUENCE %s START %s', sequencename, coalesce(last_value, 0) + 1)
  FROM pg_sequences ORDER BY 1`;

const INDEXES = `SELECT coalesce(
    (SELECT format('ALTER TABLE %s ADD %s', tablename, pg_get_constraintdef(oid)) FROM pg_constraint WHERE conname = indexname),
    indexdef)
  FROM pg_indexes WHERE schemaname = 'public' ORDER BY indexname`;

export async function dumpPostgres(url) {
  const client = new pg.Client({ connectionString: url, types: { getTypeParser: () => String } });
  await client.connect();
  const rows = async (text) => (await client.query({ text, rowMode: 'array' })).rows;
  const statements = (await rows(SEQUENCES)).flat();
  for (const [table, columns] of await rows(TABLES)) {
    statements.push(
      `CREATE TABLE ${table} (${columns})`,
      ...inserts(table, await rows(`SELECT * FROM ${table}`)),
    );
  }
  statements.push(...(await rows(INDEXES)).flat());
  await client.end();
  return script(statements);
}

export async function restore(kind, location, text) {
  if (kind === 'sqlite') return void new Sqlite(location).exec(`BEGIN; ${text} COMMIT;`).close();
  const client = new pg.Client(location);
  await client.connect();
  await client.query(text).finally(() => client.end());
}
