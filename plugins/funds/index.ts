import { definePlugin } from 'attrium';
import { funds, holdings, issuers } from './examples.ts';

// A holding fills only the attributes of its asset class. The others take no space.
export default definePlugin({
  name: 'funds',
  version: '1.0.0',
  enums: {
    AssetClass: ['EQUITY', 'BOND', 'OPTION', 'PROPERTY', 'CASH'],
    OptionRight: ['CALL', 'PUT'],
  },
  objects: {
    Equity: { fields: { ticker: 'String!', exchange: 'String', dividendYield: 'Float' } },
    Bond: { fields: { coupon: 'Decimal', maturity: 'Date!', rating: 'String', callable: 'Boolean' } },
    Option: { fields: { right: 'OptionRight!', strike: 'Decimal!', expiry: 'Date!' } },
    Property: { fields: { city: 'String', floorArea: 'Int', occupancy: { type: 'Float', min: 0, max: 1 } } },
  },
  types: {
    Fund: {
      description: 'A portfolio of holdings.',
      key: 'code',
      access: { read: ['user'] },
      fields: { code: 'String!', name: 'String!', launched: 'Date' },
    },
    Issuer: {
      description: 'The company or state behind a security.',
      key: 'name',
      access: { read: ['user'] },
      fields: { name: 'String!', country: 'String', sector: 'String' },
    },
    Holding: {
      description: 'One position of a fund.',
      access: { read: ['user'] },
      fields: {
        name: 'String!',
        fund: { type: 'Fund!', inverse: 'holdings', onDelete: 'cascade' },
        issuer: { type: 'Issuer', inverse: 'holdings', onDelete: 'restrict' },
        assetClass: 'AssetClass!',
        quantity: 'BigInt',
        marketValue: { type: 'Decimal!', description: 'In euros.' },
        equity: 'Equity',
        bond: 'Bond',
        option: 'Option',
        property: 'Property',
      },
    },
  },

  async seed({ data }) {
    await data.createMany('Fund', funds);
    await data.createMany('Issuer', issuers);
    await data.createMany('Holding', holdings);
  },
});
