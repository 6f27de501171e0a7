/** Every kind of field, references in a circle, and a type with no key. */
export const shop = {
  name: 'shop',
  enums: { Fuel: ['PETROL', 'NATURAL_GAS'] },
  objects: {
    Address: { fields: { homeNum: 'Int', city: 'String' } },
    Size: { fields: { width: 'Float', height: 'Float' } },
    Fit: { fields: { model: 'String', year: 'Int', dealer: 'Vendor' } },
  },
  types: {
    Vendor: {
      key: 'code',
      fields: { code: 'String!', name: 'String', address: 'Address', flagship: 'Part' },
    },
    Part: {
      key: 'number',
      open: true,
      fields: {
        number: 'String!',
        name: { type: 'String', was: 'title' },
        stock: { type: 'Int', max: 1_000_000 },
        price: 'Decimal',
        serial: 'BigInt',
        sold: 'Boolean',
        fuel: 'Fuel',
        made: 'Date',
        seen: 'DateTime',
        uuid: 'UUID',
        site: 'URL',
        extra: 'JSON',
        constructor: { type: 'String', hideable: true },
        size: 'Size',
        tags: '[String]',
        fits: '[Fit]',
        vendor: { type: 'Vendor', inverse: 'parts' },
        parent: 'Part',
        replaces: '[Part]',
      },
    },
    Note: {
      fields: {
        text: 'String',
        colour: { type: 'String', default: 'yellow' },
        part: 'Part',
        answers: 'Note',
      },
    },
  },
};
