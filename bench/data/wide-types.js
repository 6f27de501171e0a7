// Definitions that are large in the number of their types or fields.
const SCALARS = ['String', 'Int', 'Float', 'Boolean', 'Date', 'DateTime', 'Decimal'];

const range = (length) => Array.from({ length }, (_, n) => n);
const fieldsOf = (count, typeOf) => Object.fromEntries(range(count).map((n) => [`field${n}`, typeOf(n)]));

export const WIDE_FIELDS = 10_000;
export const FILLED_FIELDS = 10;

export const widthPlugin = {
  name: 'width',
  types: {
    Narrow: { fields: fieldsOf(FILLED_FIELDS, () => 'Float') },
    Wide: { fields: fieldsOf(WIDE_FIELDS, () => 'Float') },
  },
};

/** The nth record of a type with `width` fields. Its ten values lie across the whole width. */
export function widthInput(n, width) {
  const step = width / FILLED_FIELDS;
  return Object.fromEntries(range(FILLED_FIELDS).map((k) => [`field${k * step + (n % step)}`, n + k + 0.5]));
}

/** Plugins of ten types each. A type has 49 scalars and a reference to its plugin's next type. */
export function manyTypesPlugins(count) {
  const typeName = (plugin, n) => `Plugin${plugin}Kind${n % 10}Item`;
  const type = (plugin, n) => ({
    fields: { ...fieldsOf(49, (k) => SCALARS[k % SCALARS.length]), next: typeName(plugin, n + 1) },
  });
  return range(count).map((plugin) => ({
    name: `plugin-${plugin}`,
    types: Object.fromEntries(range(10).map((n) => [typeName(plugin, n), type(plugin, n)])),
  }));
}
