// The kinds of page whose cost is compared between two sizes of the data set.
import { ASSET_CLASSES, accountName, attributeOf } from '../data/attributes.js';
import { COUNTRIES, holdingSymbol, issuerCode, MAX_QUANTITY } from '../data/funds.js';
import { itemAt } from '../data/random.js';

const BY_QUANTITY = [{ quantity: 'ASC' }];
const BY_QUANTITY_DOWN = [{ quantity: 'DESC' }];

// `at` is a point in [0, 1) that moves with each request. A rare condition matches as many records at either
// size, and a common one the same share of them.
const quantityAt = (at) => Math.floor((0.1 + at * 0.8) * MAX_QUANTITY);
const from = (at) => ({ quantity: { gte: quantityAt(at) } });
const upTo = (at) => ({ quantity: { lt: quantityAt(at) } });
const inClass = (at) => ({ assetClass: { eq: itemAt(ASSET_CLASSES, at) } });
const inAccount = (at, size) => ({ account: { eq: accountName(Math.floor(at * size.issuers)) } });
const withSymbol = (at, size) => ({ symbol: { eq: holdingSymbol(Math.floor(at * size.holdings)) } });
const ofIssuer = (at, size) => ({ issuer: { code: { eq: issuerCode(Math.floor(at * size.issuers)) } } });

/** Each gives the arguments of a page. With `depth`, the page starts at a cursor that far down the list. */
const BOUNDED = {
  'no filter, no order': () => ({}),
  ascending: (at) => ({ where: from(at), orderBy: BY_QUANTITY }),
  descending: (at) => ({ where: upTo(at), orderBy: BY_QUANTITY_DOWN }),
  'last page, read backward': () => ({ orderBy: BY_QUANTITY, last: 50 }),
  'common filter, no order': (at) => ({ where: inClass(at) }),
  'common filter, ascending': (at) => ({ where: inClass(at), orderBy: BY_QUANTITY }),
  'common filter, descending': (at) => ({ where: inClass(at), orderBy: BY_QUANTITY_DOWN }),
  'two filters and a sparse sort (W3)': (at) => ({
    where: { assetClass: { eq: 'BOND' }, bondYield: { gt: Math.floor(at * 90) } },
    orderBy: [{ bondDuration: 'ASC' }],
  }),
  'rare filter, no order': (at, size) => ({ where: inAccount(at, size) }),
  'rare filter, ascending': (at, size) => ({ where: inAccount(at, size), orderBy: BY_QUANTITY }),
  'rare and common filter, descending': (at, size) => ({
    where: { currency: { eq: 'USD' }, ...inAccount(at, size) },
    orderBy: BY_QUANTITY_DOWN,
  }),
  '`_or` of rare filters': (at, size) => ({
    where: { _or: [inAccount(at, size), inAccount(1 - at, size), withSymbol(at, size)] },
    orderBy: BY_QUANTITY,
  }),
  'several sort keys, the first nearly unique': (at) => ({
    where: from(at),
    orderBy: [...BY_QUANTITY, { price: 'DESC' }],
  }),
  'several sort keys, the first mostly equal': () => ({ orderBy: [{ currency: 'DESC' }, ...BY_QUANTITY] }),
  'sort, most values absent, ascending': () => ({ orderBy: [{ fundDuration: 'ASC' }] }),
  'sort, most values absent, descending': () => ({ orderBy: [{ fundDuration: 'DESC' }] }),
  'sort, most values equal, ascending': () => ({ orderBy: [{ currency: 'ASC' }] }),
  'sort, most values equal, descending': () => ({ orderBy: [{ currency: 'DESC' }] }),
  '`exists: false` on a sparse field': (at) => ({
    where: { [attributeOf(itemAt(ASSET_CLASSES, at), 'Yield')]: { exists: false } },
  }),
  '`exists: false` on a well-filled field, sorted': (at) => ({
    where: { price: { exists: false }, ...from(at) },
    orderBy: BY_QUANTITY,
  }),
  'common filter through a reference': (at) => ({
    where: { issuer: { country: { eq: itemAt(COUNTRIES, at) } } },
    orderBy: BY_QUANTITY,
  }),
  'rare filter through a reference': (at, size) => ({ where: ofIssuer(at, size), orderBy: BY_QUANTITY }),
  'deep cursor, no order': () => ({ depth: 0.9 }),
  'deep cursor, descending': () => ({ orderBy: BY_QUANTITY_DOWN, depth: 0.9 }),
  'deep cursor among equal values': () => ({ orderBy: [{ currency: 'DESC' }], depth: 0.6 }),
  'deep cursor among absent values': () => ({ orderBy: [{ fundDuration: 'ASC' }], depth: 0.9 }),
};

/** These have no target: no index on one attribute can keep their cost from growing with the data. */
const GROWING = {
  'filter that matches one record in 200, sorted': (at) => ({
    where: { price: { gte: Math.floor(at * 990), lt: Math.floor(at * 990) + 5.5 } },
    orderBy: BY_QUANTITY,
  }),
  'filter that rules out every value of the sort field': () => ({
    where: { assetClass: { eq: 'EQUITY' } },
    orderBy: [{ fundDuration: 'ASC' }],
  }),
  '`contains`, rarely true': (at, size) => ({
    where: { symbol: { contains: withSymbol(at, size).symbol.eq.slice(1) } },
  }),
  '`totalCount` of a common filter': () => ({ where: { assetClass: { eq: 'BOND' } }, counted: true }),
  '`offset` of half the list': (_at, size) => ({ orderBy: BY_QUANTITY, offset: size.holdings / 2 }),
};

export const SHAPES = [
  ...Object.entries(BOUNDED).map(([name, page]) => ({ name, page, bounded: true })),
  ...Object.entries(GROWING).map(([name, page]) => ({ name, page, bounded: false })),
];
