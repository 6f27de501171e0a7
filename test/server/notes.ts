import { SignJWT } from 'jose';

export const SECRET = 'a secret that is long enough for HS256';

/** Plain JSON, so that it can be written to a plugins folder too. */
export const notes = {
  name: 'notes',
  types: {
    Author: {
      key: 'name',
      fields: { name: 'String!', city: 'String' },
      access: { read: ['public'] },
    },
    Note: {
      fields: {
        text: 'String',
        stars: 'Int',
        extra: 'JSON',
        author: { type: 'Author', inverse: 'notes' },
        parent: 'Note',
        remark: { type: 'String', access: { read: ['role:editor'] } },
      },
      access: { read: ['owner', 'role:editor'], create: ['user'], update: ['owner'], delete: ['owner'] },
    },
  },
};

/** Has queries that tell who is calling, fail in several ways, and wait. */
export const probe = {
  name: 'probe',
  typeDefs: `extend type Query { me: JSON, crash: String, number: Int, hang: String, wait(ms: Int!): Int }`,
  resolvers: {
    Query: {
      me: (_source, _args, { caller }) => ({ id: caller.id, roles: caller.roles }),
      crash() {
        const detail = 'Key (text)=(a stored value)';
        throw Object.assign(new Error('SELECT * FROM attrium_values failed'), { detail });
      },
      number: () => 'a stored value',
      hang: () => new Promise(() => {}),
      wait: (_source, { ms }) => new Promise((resolve) => setTimeout(resolve, ms, ms)),
    },
  },
};

export const nowInSeconds = () => Math.floor(Date.now() / 1000);

export function sign(claims, secret = SECRET) {
  return new SignJWT({ exp: nowInSeconds() + 600, ...claims })
    .setProtectedHeader({ alg: 'HS256' })
    .sign(Buffer.from(secret));
}

export const bearer = async (claims) => ({ authorization: `Bearer ${await sign(claims)}` });
