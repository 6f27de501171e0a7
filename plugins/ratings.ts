import { definePlugin } from 'attrium';
import type parts from './parts.ts';

// This plugin declares no type. It adds to those of two others, which know nothing about it.
export default definePlugin.with<typeof parts>()({
  name: 'ratings',
  version: '1.0.0',
  requires: { vendors: '^1', parts: '^1' },
  extend: {
    Vendor: {
      fields: {
        rating: { type: 'Int', min: 1, max: 5, description: 'From 1 (avoid) to 5 (excellent).' },
        ratedAt: { type: 'DateTime', description: 'Set whenever the rating changes.' },
      },
      hooks: {
        beforeCreate({ input }) {
          if (input.rating) input.ratedAt ??= new Date();
        },
        beforeUpdate({ input, record }) {
          if (input.rating === undefined || input.rating === record.rating) return;
          input.ratedAt = input.rating === null ? null : new Date();
        },
      },
    },
    Part: {
      computed: {
        recommended: {
          type: 'Boolean!',
          description: 'In stock, from a vendor rated 4 or better.',
          needs: ['stock', 'vendor.rating'],
          resolve: ({ stock, vendor }) => stock > 0 && (vendor?.rating ?? 0) >= 4,
        },
      },
    },
  },

  async seed({ data }) {
    const ratings = { 'Fjord Brakes': 5, 'Filterwerk Süd': 4, 'Luce Ricambi': 3 };
    for (const [name, rating] of Object.entries(ratings)) {
      await data.updateMany('Vendor', { where: { name: { eq: name } } }, { rating });
    }
  },
});
