export const partsPlugin = {
  name: 'parts',
  enums: { Fuel: ['PETROL', 'DIESEL'] },
  objects: {
    Size: { fields: { width: 'Float', height: 'Float' } },
    Fit: { fields: { model: 'String!', year: 'Int', maker: 'Vendor' } },
    Place: { fields: { latitude: 'Float' } },
    Address: { fields: { city: 'String', place: 'Place', lines: '[String]' } },
  },
  types: {
    Vendor: { key: 'code', fields: { code: 'String!', name: 'String', address: 'Address' } },
    Part: {
      description: 'Something that fits a car.',
      key: 'number',
      fields: {
        number: 'String!',
        name: { type: 'String', maxLength: 20 },
        barcode: { type: 'String', unique: true, pattern: '^[0-9]+$' },
        stock: { type: 'Int', min: 0, default: 0 },
        price: 'Decimal',
        fuel: 'Fuel',
        size: 'Size',
        tags: '[String]',
        fits: '[Fit]',
        vendor: { type: 'Vendor', inverse: 'parts' },
        replaces: { type: '[Part]', inverse: 'replacedBy' },
      },
    },
  },
};

export type PartIds = Record<'vendors' | 'parts', string[]>;

/** Three vendors and five parts, of which E has nothing but its number. */
export async function addParts(api) {
  const vendors = await api.create('Vendor', [
    { code: 'nord', name: 'Nord', address: { city: 'Oslo', place: { latitude: 59.9 } } },
    { code: 'acme', name: 'Acme', address: { city: 'Rome', lines: ['Via Appia 1'] } },
    { code: 'idle' },
  ]);
  const first = await api.create('Part', [
    {
      number: 'A',
      name: 'Brake pad',
      stock: 5,
      price: '10.10',
      fuel: 'DIESEL',
      size: { width: 10, height: 2 },
      tags: ['brake', 'front'],
      fits: [
        { model: 'Golf', year: 2010, maker: { code: 'acme' } },
        { model: 'Polo', year: 2015 },
      ],
      vendor: { code: 'nord' },
    },
    {
      number: 'B',
      name: 'Brake disc',
      stock: 2,
      price: '20.20',
      fuel: 'PETROL',
      size: { width: 30 },
      tags: ['brake'],
      fits: [{ model: 'Golf', year: 2015 }],
      vendor: { code: 'acme' },
    },
    {
      number: 'C',
      name: 'Filter',
      stock: 2,
      price: '0.3',
      fuel: 'DIESEL',
      size: { height: 7 },
      vendor: { code: 'nord' },
    },
  ]);
  const rest = await api.create('Part', [
    { number: 'D', name: 'Wiper', tags: ['front'], replaces: [{ number: 'C' }, { number: 'A' }] },
    { number: 'E' },
  ]);
  return { vendors, parts: [...first, ...rest] };
}
