// The plugins that the dumps were written with. Like the dumps, they stay as they are.

export const SCALAR_VALUES = {
  string: 'Ёжик’s "pad" \\ 🚗',
  int: -7,
  float: 0.1,
  boolean: false,
  bigInt: '9007199254740993',
  decimal: '-123456789123456.12345',
  date: '2024-03-10',
  dateTime: '2024-03-10T09:30:00.000Z',
  uuid: '123e4567-e89b-12d3-a456-426614174000',
  url: 'https://example.com/A',
  json: { a: [1, null] },
};

export const LONG_TEXT = `${'x'.repeat(300)}1`;

const TYPES = [
  'String',
  'Int',
  'Float',
  'Boolean',
  'BigInt',
  'Decimal',
  'Date',
  'DateTime',
  'UUID',
  'URL',
  'JSON',
];

export const shop = (version, fields) => ({
  name: 'shop',
  version,
  enums: { Fuel: ['PETROL', 'DIESEL'] },
  objects: { Size: { fields: { width: 'Int' } }, Fit: { fields: { model: 'String' } } },
  types: {
    Vendor: { key: 'code', fields: { code: 'String' } },
    Part: {
      key: 'number',
      open: true,
      access: { read: ['public'], create: ['user'] },
      fields: {
        ...Object.fromEntries(Object.keys(SCALAR_VALUES).map((name, at) => [name, TYPES[at]])),
        number: 'String',
        long: { type: 'String', unique: true },
        email: { type: 'String', hideable: true },
        fuel: 'Fuel',
        size: 'Size',
        tags: '[String]',
        fits: '[Fit]',
        vendor: { type: 'Vendor', inverse: 'parts' },
        replaces: '[Part]',
        ...fields,
      },
    },
  },
  seed: ({ data }) => data.create('Vendor', { code: 'ACME' }),
});

export const FIRST = shop('1.0.0', { title: 'String', stock: 'String', retired: 'Int' });

/** One field renamed, one retyped and one removed. */
export const SECOND = shop('2.0.0', { name: { type: 'String', was: 'title' }, stock: 'Int' });

export const GUARD = {
  name: 'guard',
  requires: { shop: '*' },
  extend: { Vendor: { access: { delete: [] } } },
};

export const STORED = { name: 'notes', types: { Note: { fields: { text: 'String' } } } };
