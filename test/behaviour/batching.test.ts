import { beforeAll, expect, test } from 'vitest';
import { onBothDatabases, range } from './suite.ts';

const reads = [];
const plugin = {
  name: 'library',
  objects: { Cover: { fields: { colour: 'String', artist: 'Author' } } },
  types: {
    Author: { key: 'n', open: true, fields: { n: 'Int!', name: 'String', picks: '[Book]' } },
    Book: {
      fields: {
        title: 'String',
        year: 'Int',
        tags: '[String]',
        cover: 'Cover',
        author: { type: 'Author', inverse: 'books' },
        blurb: { type: 'String', onRead: (value) => reads.push(value) && value },
      },
      computed: {
        byline: {
          type: 'String',
          needs: ['title', 'author.name'],
          resolve: (book) => `${book.title} by ${book.author.name}`,
        },
      },
    },
  },
};

const bookInput = (n) => ({
  title: `Book ${n}`,
  year: 2000 + (n % 5),
  tags: ['a', 'b'],
  blurb: 'Gripping.',
  author: { n: Math.floor(n / 5) },
  cover: { colour: 'red', artist: { n: n % 100 } },
});

onBothDatabases('SQL statements', [plugin], (api) => {
  beforeAll(async () => {
    await api.create(
      'Author',
      range(100).map((n) => ({ n, name: `Author ${n}`, _meta: [{ key: 'k', value: n }] })),
    );
    const books = await api.create('Book', range(500).map(bookInput));
    const inputs = range(100).map((n) => ({ n, picks: books.slice(n, n + 3).map((id) => ({ id })) }));
    await api.query('mutation ($inputs: [AuthorCreate!]!) { upsertAuthors(inputs: $inputs) { id } }', {
      inputs,
    });
  });
  const count = async (source, variables?) =>
    (await api.statementsOf(() => api.query(source, variables))).length;

  test.each([
    ['books', 'id', 1],
    ['books', 'title year tags cover { colour } _version _createdAt', 1],
    ['books', 'title author { name }', 2],
    ['books', 'author { name } cover { artist { name } }', 2],
    ['books', 'byline', 2],
    ['books', '_values { path }', 2],
    ['books', '_get(path: "author.name")', 3],
    ['authors', '_meta { key }', 2],
    ['authors', 'books { nodes { title } }', 2],
    ['authors', 'picks { nodes { title author { name } } }', 3],
    ['authors', 'books { totalCount }', 3],
    [
      'authors',
      'books(where: { year: { gt: 2000 } }, orderBy: [{ year: DESC }], first: 2) { totalCount edges { cursor node { title } } }',
      3,
    ],
    ['authors', 'books(first: 2) { nodes { author { picks(last: 2) { nodes { title } } } } }', 4],
  ])('%s { %s } takes the same for 2 records as for 100, at most %i', async (list, selection, most) => {
    const source = `query ($first: Int) { ${list}(first: $first) { nodes { ${selection} } } }`;
    const few = await count(source, { first: 2 });
    expect(await count(source, { first: 100 })).toBe(few);
    expect(few).toBeGreaterThan(0);
    expect(few).toBeLessThanOrEqual(most);
  });

  test('each of 100 parents gets its own filtered, ordered page', async () => {
    const source =
      '{ authors { nodes { books(where: { year: { lt: 2004 } }, orderBy: [{ year: DESC }], first: 2) { nodes { title } } } } }';
    expect((await api.one(source)).nodes.map(({ books }) => books.nodes.map(({ title }) => title))).toEqual(
      range(100).map((n) => [`Book ${n * 5 + 3}`, `Book ${n * 5 + 2}`]),
    );
  });

  test('look-ups by key in one request share their statements', async () => {
    const lookUps = (size) => `{ ${range(size).map((n) => `a${n}: author(n: ${n}) { name }`)} }`;
    expect(await count(lookUps(20))).toBe(await count(lookUps(2)));
  });

  test('a bulk create takes the same for 2 records as for 100', async () => {
    const source =
      'mutation ($inputs: [BookCreate!]!) { createBooks(inputs: $inputs) { title author { name } } }';
    expect(await count(source, { inputs: range(100).map(bookInput) })).toBe(
      await count(source, { inputs: range(2).map(bookInput) }),
    );
  });

  test('only the selected attributes are loaded', async () => {
    reads.length = 0;
    const source =
      'query ($long: Boolean!) { books(first: 3) { nodes { title blurb @include(if: $long) } } }';
    const [short] = await api.statementsOf(() => api.query(source, { long: false }));
    expect(reads).toEqual([]);
    const [long] = await api.statementsOf(() => api.query(source, { long: true }));
    expect(reads).toHaveLength(3);
    expect(long).not.toBe(short);
  });
});
