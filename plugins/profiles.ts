import { definePlugin } from 'attrium';

export default definePlugin({
  name: 'profiles',
  version: '1.0.0',
  objects: {
    Home: {
      fields: {
        street: { type: 'String', hideable: true },
        city: { type: 'String', hideable: true },
        country: 'String',
      },
    },
  },
  types: {
    Profile: {
      description: 'What a user tells others about themselves. Its owner chooses what to hide.',
      key: 'handle',
      access: {
        read: ['owner', 'role:moderator', (caller) => caller.id !== null && { listed: { eq: true } }],
        create: ['user'],
        update: ['owner', 'role:moderator'],
        delete: ['owner'],
      },
      fields: {
        handle: { type: 'String!', pattern: '^[a-z0-9_]{3,30}$' },
        listed: { type: 'Boolean!', default: true, description: 'Whether other users can find it.' },
        bio: { type: 'String', maxLength: 500 },
        email: { type: 'String', hideable: true },
        birthday: { type: 'Date', hideable: true },
        address: 'Home',
        verified: { type: 'Boolean', access: { write: ['role:moderator'] } },
        notes: { type: 'String', access: { read: ['role:moderator'], write: ['role:moderator'] } },
      },
    },
  },

  async seed({ data }) {
    // Whoever creates a record owns it, so each is created as its user.
    await data.as({ id: 'user-1' }).create('Profile', {
      handle: 'night_owl',
      bio: 'Restores old vans.',
      email: 'night-owl@example.com',
      address: { street: 'Kaigata 3', city: 'Oslo', country: 'NO' },
      _hidden: ['email', 'address.street'],
    });
    await data.as({ id: 'user-2' }).create('Profile', {
      handle: 'open_book',
      email: 'open-book@example.com',
      birthday: '1990-06-21',
      address: { city: 'Torino', country: 'IT' },
    });
    await data.as({ id: 'user-3' }).create('Profile', { handle: 'hermit', listed: false });
  },
});
