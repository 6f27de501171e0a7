// The part of Attrium's schema that the workloads use, so that both servers get the same query text.
import { ASSET_CLASSES } from '../data/attributes.js';
import { HOLDING_FIELDS } from '../data/columns.js';

const eachField = (line, fields = HOLDING_FIELDS) => fields.map(line).join('\n');
const filterable = HOLDING_FIELDS.filter(({ type }) => ['Int', 'Float', 'AssetClass'].includes(type));

export const typeDefs = `
  scalar Date
  scalar Decimal
  enum AssetClass { ${ASSET_CLASSES.join(' ')} }
  enum Direction { ASC DESC }

  type Holding { id: ID! issuer: Issuer ${eachField(({ name, type }) => `${name}: ${type}`)} }
  type Issuer {
    id: ID! code: String! name: String! country: String sector: String
    holdings(first: Int!): HoldingConnection!
  }
  type Artist { id: ID! name: String }
  type Album { id: ID! title: String! artist: Artist }
  type HoldingConnection { nodes: [Holding!]! }
  type IssuerConnection { nodes: [Issuer!]! }
  type AlbumConnection { nodes: [Album!]! }

  input IntFilter { eq: Int gt: Int gte: Int }
  input FloatFilter { eq: Float gt: Float gte: Float }
  input StringFilter { eq: String gt: String gte: String contains: String }
  input AssetClassFilter { eq: AssetClass }
  input HoldingWhere { ${eachField(({ name, type }) => `${name}: ${type}Filter`, filterable)} }
  input HoldingOrder { ${eachField(({ name }) => `${name}: Direction`)} }
  input HoldingUpdate { ${eachField(({ name, type }) => `${name}: ${type}`)} }
  input IssuerWhere { code: StringFilter }
  input IssuerOrder { code: Direction }
  input AlbumWhere { title: StringFilter }

  type Query {
    holding(id: ID!): Holding
    holdings(where: HoldingWhere, orderBy: [HoldingOrder!], first: Int = 100): HoldingConnection!
    issuers(where: IssuerWhere, orderBy: [IssuerOrder!], first: Int = 100): IssuerConnection!
    albums(where: AlbumWhere, first: Int = 100): AlbumConnection!
  }
  type Mutation { updateHolding(id: ID!, input: HoldingUpdate!): Holding! }
`;
