import { definePlugin } from 'attrium';
import type vendors from './vendors.ts';

export default definePlugin.with<typeof vendors>()({
  name: 'parts',
  version: '1.0.0',
  requires: { vendors: '^1' },
  enums: { Fuel: ['PETROL', 'DIESEL', 'ELECTRIC'] },
  objects: {
    Size: {
      description: 'In millimetres.',
      fields: { width: { type: 'Float', min: 0 }, height: { type: 'Float', min: 0 } },
    },
    Fit: {
      description: 'A car that a part fits.',
      fields: { model: 'String!', year: { type: 'Int', min: 1886 } },
    },
  },
  types: {
    Part: {
      description: 'Something that fits a car.',
      key: 'number',
      open: true,
      access: { read: ['public'], create: ['role:buyer'], update: ['role:buyer'] },
      fields: {
        number: { type: 'String!', onWrite: (number) => number.trim().toUpperCase() },
        name: { type: 'String!', maxLength: 200 },
        price: { type: 'Decimal', min: 0, description: 'In euros.' },
        stock: { type: 'Int!', min: 0, default: 0 },
        fuel: { type: 'Fuel', description: 'Absent if the part suits any.' },
        size: 'Size',
        tags: '[String]',
        fits: '[Fit]',
        vendor: { type: 'Vendor', inverse: 'parts', onDelete: 'unset' },
        replaces: { type: '[Part]', inverse: 'replacedBy' },
      },
      computed: {
        label: {
          type: 'String!',
          needs: ['name', 'vendor.name'],
          resolve: ({ name, vendor }) => (vendor ? `${name} (${vendor.name})` : name),
        },
      },
    },
  },

  async seed({ data }) {
    const [fjord, filterwerk, luce] = [
      { name: 'Fjord Brakes' },
      { name: 'Filterwerk Süd' },
      { name: 'Luce Ricambi' },
    ];
    const hatch = (year: number) => ({ model: 'Arden Hatch', year });
    const van = (year: number) => ({ model: 'Borealis Van', year });
    await data.createMany('Part', [
      {
        number: 'BR-100',
        name: 'Brake pad set',
        price: '42.50',
        stock: 3,
        size: { width: 131, height: 58 },
        tags: ['brake', 'front'],
        fits: [hatch(2015), hatch(2016)],
        vendor: fjord,
      },
      {
        number: 'BR-220',
        name: 'Vented brake disc',
        price: '88',
        stock: 14,
        size: { width: 288, height: 25 },
        tags: ['brake'],
        fits: [hatch(2016), van(2020)],
        vendor: fjord,
        _meta: [{ key: 'coated', type: 'Boolean', value: true }],
      },
      {
        number: 'FL-010',
        name: 'Oil filter',
        price: '9.95',
        stock: 120,
        fuel: 'PETROL',
        size: { width: 76, height: 79 },
        tags: ['filter', 'service'],
        fits: [hatch(2015)],
        vendor: filterwerk,
      },
      {
        number: 'FL-031',
        name: 'Fuel filter',
        price: '24.90',
        stock: 37,
        fuel: 'DIESEL',
        tags: ['filter', 'service'],
        fits: [van(2018), van(2020)],
        vendor: filterwerk,
      },
      { number: 'LT-007', name: 'Headlamp bulb', price: '12.40', stock: 64, tags: ['light'], vendor: luce },
      {
        number: 'EV-500',
        name: 'Charging cable, 5 m',
        price: '179',
        stock: 6,
        fuel: 'ELECTRIC',
        vendor: luce,
      },
      { number: 'WP-001', name: 'Wiper blade', size: { width: 600 }, tags: ['service'] },
    ]);
    await data.create('Part', {
      number: 'BR-101',
      name: 'Ceramic brake pad set',
      price: '54.99',
      stock: 28,
      size: { width: 131, height: 58 },
      tags: ['brake', 'front'],
      fits: [hatch(2015), hatch(2016), hatch(2021)],
      vendor: fjord,
      replaces: [{ number: 'BR-100' }],
    });
  },
});
