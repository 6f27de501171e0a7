import type { Page } from '../../data/session.ts';
import { AttriumError } from '../../errors/attrium-error.ts';
import { quote } from '../../errors/wording.ts';
import { View } from '../../transfer/export/view.ts';
import { readCount, readParameters } from './parameters.ts';
import { type Route, readLimitedQuery } from './route.ts';

const PAGING = ['first', 'after', 'last', 'before', 'offset'] as const;

/** `/data/Part` */
export async function listRecords(route: Route) {
  const { session, type, url } = route;
  const given = readParameters(url, ['fields', 'where', 'orderBy', ...PAGING]);
  const { fields, where, orderBy } = readLimitedQuery(route, given);
  const view = new View(session, type, fields, 'api');
  const page = await session.page([view.selection], {
    where,
    orderBy,
    first: readCount('first', given.first),
    last: readCount('last', given.last),
    offset: readCount('offset', given.offset),
    after: given.after,
    before: given.before,
  });
  return {
    value: await view.read(session, page.records),
    links: pageLinks(url, page, given.first ?? given.last),
  };
}

/** `/data/Part/12` */
export async function getRecord(route: Route, id: string) {
  const { session, type, url } = route;
  const { fields } = readLimitedQuery(route, readParameters(url, ['fields']));
  const view = new View(session, type, fields, 'api');
  const record = await session.lookUp({ id }, view.selection);
  if (!record) throw new AttriumError('NOT_FOUND', `No ${type.name} has the id ${quote(id)}.`);
  const [value] = await view.read(session, [record]);
  return { value, links: { self: linkTo(url) } };
}

function pageLinks(url: URL, page: Page, size: string | undefined) {
  const count = page.records.length;
  const link = (paging: Record<string, string | undefined>) => {
    const target = new URL(url);
    for (const name of PAGING) {
      const value = paging[name];
      if (value === undefined) target.searchParams.delete(name);
      else target.searchParams.set(name, value);
    }
    return linkTo(target);
  };
  return {
    self: linkTo(url),
    next: count > 0 && page.hasNextPage ? link({ first: size, after: page.cursor(count - 1) }) : null,
    previous: count > 0 && page.hasPreviousPage ? link({ last: size, before: page.cursor(0) }) : null,
  };
}

/** Without the origin, which behind a proxy is not the one that the client used. */
function linkTo({ pathname, search }: URL): string {
  return pathname + search;
}
