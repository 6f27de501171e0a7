// Released migrations are never edited. docs/storage.md explains these tables.

/** @param {import('knex').Knex} knex */
export async function up(knex) {
  const postgres = knex.client.dialect === 'postgresql';
  // SQLite compares text by its bytes, and "C" makes PostgreSQL do the same whatever the database's locale.
  const types = postgres
    ? { id: 'bigserial PRIMARY KEY', text: 'text COLLATE "C"', clustered: '' }
    : { id: 'integer PRIMARY KEY AUTOINCREMENT', text: 'text', clustered: 'WITHOUT ROWID' };
  for (const statement of [...catalog(types), ...records(types, postgres), ...changes(types, postgres)]) {
    await knex.raw(statement);
  }
}

export async function down() {
  throw new Error('Attrium migrations only go forward. Restore a backup instead.');
}

function catalog({ id, text }) {
  return [
    'CREATE TABLE attrium_state (revision integer NOT NULL)',
    'INSERT INTO attrium_state (revision) VALUES (0)',
    `CREATE TABLE attrium_types (id ${id}, name ${text} NOT NULL, definition text NOT NULL)`,
    `CREATE TABLE attrium_attributes (
      id ${id}, type integer NOT NULL, path ${text} NOT NULL, target integer, definition text NOT NULL)`,
    'CREATE INDEX attrium_attributes_target ON attrium_attributes (target) WHERE target IS NOT NULL',
    `CREATE TABLE attrium_plugins (
      name ${text} PRIMARY KEY, version text, manifest text, seeded integer NOT NULL DEFAULT 0)`,
  ];
}

const entityColumns = (text) =>
  `type integer NOT NULL, version integer NOT NULL, created_at bigint NOT NULL, updated_at bigint NOT NULL,
   stamp bigint NOT NULL, owner ${text}`;

const valueColumns = (text) =>
  `entity bigint NOT NULL, attribute integer NOT NULL, position integer NOT NULL,
   num double precision, ref bigint, txt ${text}, body ${text}, folded ${text}`;

/** Testing one record's number through the primary key also takes a visit to the table, on a page of its own. */
const NUMBERS_BY_ENTITY =
  'CREATE INDEX attrium_values_tested ON attrium_values (attribute, entity, num) WHERE num IS NOT NULL';

/** A page from the record cache needs only the stamps, which PostgreSQL then finds without a visit to the table. */
const KEY_WITH_STAMP = 'PRIMARY KEY (id) INCLUDE (type, stamp)';

function records({ id, text, clustered }, postgres) {
  return [
    postgres
      ? `CREATE TABLE attrium_entities (id bigserial, ${entityColumns(text)}, ${KEY_WITH_STAMP})`
      : `CREATE TABLE attrium_entities (id ${id}, ${entityColumns(text)})`,
    'CREATE INDEX attrium_entities_type ON attrium_entities (type, id)',
    'CREATE INDEX attrium_entities_created ON attrium_entities (type, created_at, id) WHERE created_at IS NOT NULL',
    'CREATE INDEX attrium_entities_updated ON attrium_entities (type, updated_at, id) WHERE updated_at IS NOT NULL',
    'CREATE INDEX attrium_entities_owner ON attrium_entities (type, owner, id) WHERE owner IS NOT NULL',
    `CREATE TABLE attrium_values (${valueColumns(text)}, PRIMARY KEY (entity, attribute, position)) ${clustered}`,
    ...['num', 'ref', 'txt'].map(
      (key) =>
        `CREATE INDEX attrium_values_${key} ON attrium_values (attribute, ${key}, entity) WHERE ${key} IS NOT NULL`,
    ),
    ...(postgres ? [NUMBERS_BY_ENTITY] : []),
    `CREATE TABLE attrium_uniques (
      attribute integer NOT NULL, value ${text} NOT NULL, entity bigint NOT NULL,
      PRIMARY KEY (attribute, value)) ${clustered}`,
    'CREATE INDEX attrium_uniques_entity ON attrium_uniques (entity)',
  ];
}

function changes({ id, text, clustered }, postgres) {
  return [
    `CREATE TABLE attrium_changes (
      id ${id}, at bigint NOT NULL, type integer NOT NULL, action text NOT NULL, entities text NOT NULL
      ${postgres ? ', xid xid8 NOT NULL DEFAULT pg_current_xact_id()' : ''})`,
    ...(postgres ? ['CREATE INDEX attrium_changes_xid ON attrium_changes (xid)'] : []),
    `CREATE TABLE attrium_deleted_entities (id bigint PRIMARY KEY, ${entityColumns(text)}, deleted_at bigint NOT NULL)`,
    `CREATE TABLE attrium_deleted_values (
      ${valueColumns(text)}, deleted_at bigint NOT NULL, PRIMARY KEY (entity, attribute, position)) ${clustered}`,
  ];
}
