import { definePlugin } from 'attrium';

export default definePlugin({
  name: 'vendors',
  version: '1.0.0',
  objects: {
    Address: {
      fields: {
        street: 'String',
        homeNum: { type: 'String', description: 'The house number, with its letter if it has one.' },
        city: 'String!',
        country: { type: 'String!', pattern: '^[A-Z]{2}$', description: 'An ISO 3166 code such as NO.' },
      },
    },
  },
  types: {
    Vendor: {
      description: 'A company that sells parts.',
      key: 'name',
      access: { read: ['public'], create: ['role:buyer'], update: ['role:buyer'] },
      fields: {
        name: { type: 'String!', maxLength: 200 },
        website: 'URL',
        address: 'Address',
        since: { type: 'Date', description: 'The day of the first order.' },
      },
    },
  },

  async seed({ data }) {
    await data.createMany('Vendor', [
      {
        name: 'Fjord Brakes',
        website: 'https://fjord-brakes.example',
        address: { street: 'Kaigata', homeNum: '12B', city: 'Oslo', country: 'NO' },
        since: '2016-04-11',
      },
      {
        name: 'Filterwerk Süd',
        website: 'https://filterwerk.example',
        address: { street: 'Ringstraße', homeNum: '7', city: 'München', country: 'DE' },
        since: '2019-09-02',
      },
      { name: 'Luce Ricambi', address: { city: 'Torino', country: 'IT' }, since: '2022-01-17' },
      { name: 'Spares by Post', website: 'https://spares-by-post.example' },
    ]);
  },
});
