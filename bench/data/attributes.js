/** Each asset class with its share of the holdings, in per cent. */
const SHARES = { EQUITY: 30, BOND: 25, LOAN: 12, OPTION: 10, FUTURE: 8, SWAP: 7, PROPERTY: 5, FUND: 3 };

export const ASSET_CLASSES = Object.keys(SHARES);
export const HOLDINGS_PER_ISSUER = 50;

// A value is made from one random number, `r`, in [0, 1).
const oneOf = (values) => (r) => values[Math.floor(r * values.length)];
const weighted = (shares) => oneOf(Object.entries(shares).flatMap(([value, n]) => Array(n).fill(value)));
const upTo = (top, digits) => (r) => Math.floor(r * top * 10 ** digits) / 10 ** digits;

export const assetClassOf = weighted(SHARES);
export const accountName = (number) => `AC-${String(number).padStart(6, '0')}`;

const DAYS = Array.from({ length: 3650 }, (_, day) =>
  new Date(Date.UTC(2016, 0, 1 + day)).toISOString().slice(0, 10),
);

const percent = { type: 'Float', make: upTo(100, 4) };
const count = { type: 'Int', make: upTo(10_000, 0) };
const money = { type: 'Decimal', make: (r) => String(upTo(1_000_000, 2)(r)) };
const date = { type: 'Date', make: oneOf(DAYS) };
const flag = { type: 'Boolean', make: (r) => r < 0.3 };
const label = (...values) => ({ type: 'String', make: oneOf(values) });

/** Attributes that a holding of any class may have, with how often it does. */
const SHARED = [
  ['price', 0.9, { type: 'Float', make: upTo(1000, 2) }],
  ['cost', 0.8, money],
  ['currency', 0.9, { type: 'String', make: weighted({ USD: 14, EUR: 3, GBP: 1, JPY: 1, CHF: 1 }) }],
  ['acquiredOn', 0.8, date],
  ['hedged', 0.6, flag],
  // There are as many accounts as issuers, so one account has about 40 holdings at any size.
  ['account', 0.8, { type: 'String', make: (r, size) => accountName(Math.floor(r * size.issuers)) }],
  ['custodian', 0.7, label('Northgate Trust', 'Harbour Custody', 'Meridian Bank', 'Alder & Finch')],
  ['strategy', 0.5, label('Core', 'Income', 'Growth', 'Value', 'Macro', 'Arbitrage')],
];

/** Each class has its own attribute for each of these: `bondYield`, `swapYield`. */
const PER_CLASS = [
  ['Yield', 0.6, percent],
  ['Duration', 0.6, percent],
  ['Spread', 0.6, percent],
  ['Volatility', 0.6, percent],
  ['Beta', 0.5, percent],
  ['Weight', 0.5, percent],
  ['Margin', 0.3, percent],
  ['Haircut', 0.2, percent],
  ['Notional', 0.5, money],
  ['Income', 0.4, money],
  ['Fees', 0.3, money],
  ['Collateral', 0.2, money],
  ['Lots', 0.4, count],
  ['DaysHeld', 0.3, count],
  ['Trades', 0.2, count],
  ['MaturesOn', 0.5, date],
  ['ValuedOn', 0.4, date],
  ['ReviewedOn', 0.2, date],
  ['Listed', 0.4, flag],
  ['Restricted', 0.1, flag],
  ['Rating', 0.5, label('AAA', 'AA', 'A', 'BBB', 'BB', 'B')],
  ['Venue', 0.4, label('New York', 'London', 'Frankfurt', 'Tokyo', 'Over the counter')],
  ['Desk', 0.2, label('Americas', 'Europe', 'Asia')],
  ['Note', 0.1, label('Awaiting confirmation', 'Priced by a model', 'Under review by compliance')],
];

export const attributeOf = (assetClass, measure) => assetClass.toLowerCase() + measure;

/** The 200 sparse attributes: 8 shared and 24 for each class. A holding has 15 of them on average. */
export const ATTRIBUTES = [
  ...SHARED.map(([name, fill, kind]) => ({ name, fill, ...kind })),
  ...ASSET_CLASSES.flatMap((assetClass) =>
    PER_CLASS.map(([measure, fill, kind]) => ({
      name: attributeOf(assetClass, measure),
      assetClass,
      fill,
      ...kind,
    })),
  ),
];
