// Invented names and figures.

export const funds = [
  { code: 'GROWTH', name: 'Northern Growth', launched: '2012-03-01' },
  { code: 'INCOME', name: 'Steady Income', launched: '2018-10-15' },
] as const;

export const issuers = [
  { name: 'Arden Motors', country: 'SE', sector: 'Vehicles' },
  { name: 'Tidewater Power', country: 'NO', sector: 'Utilities' },
  { name: 'Quillon Software', country: 'IE', sector: 'Technology' },
  { name: 'Republic of Ruritania', sector: 'Government' },
] as const;

const [growth, income] = [{ code: 'GROWTH' }, { code: 'INCOME' }];

export const holdings = [
  {
    name: 'Arden Motors B',
    fund: growth,
    issuer: { name: 'Arden Motors' },
    assetClass: 'EQUITY',
    quantity: '120000',
    marketValue: '2814000',
    equity: { ticker: 'ARDN', exchange: 'Stockholm', dividendYield: 0.021 },
  },
  {
    name: 'Quillon Software',
    fund: growth,
    issuer: { name: 'Quillon Software' },
    assetClass: 'EQUITY',
    quantity: '45500',
    marketValue: '5127622.50',
    equity: { ticker: 'QLLN', exchange: 'Dublin' },
  },
  {
    name: 'Quillon put 100',
    fund: growth,
    issuer: { name: 'Quillon Software' },
    assetClass: 'OPTION',
    quantity: '200',
    marketValue: '61400',
    option: { right: 'PUT', strike: '100', expiry: '2030-06-21' },
  },
  { name: 'Euro deposit', fund: growth, assetClass: 'CASH', marketValue: '310250.18' },
  {
    name: 'Tidewater Power',
    fund: income,
    issuer: { name: 'Tidewater Power' },
    assetClass: 'EQUITY',
    quantity: '80000',
    marketValue: '1496000',
    equity: { ticker: 'TIDE', exchange: 'Oslo', dividendYield: 0.054 },
  },
  {
    name: 'Tidewater 4.25% 2032',
    fund: income,
    issuer: { name: 'Tidewater Power' },
    assetClass: 'BOND',
    quantity: '2000000',
    marketValue: '2043800',
    bond: { coupon: '4.25', maturity: '2032-05-15', rating: 'A-', callable: true },
  },
  {
    name: 'Ruritania 2.5% 2040',
    fund: income,
    issuer: { name: 'Republic of Ruritania' },
    assetClass: 'BOND',
    quantity: '5000000',
    marketValue: '4412500',
    bond: { coupon: '2.5', maturity: '2040-01-01', rating: 'AA' },
  },
  {
    name: 'Harbour warehouse',
    fund: income,
    assetClass: 'PROPERTY',
    marketValue: '3900000',
    property: { city: 'Bergen', floorArea: 5200, occupancy: 0.92 },
  },
] as const;
