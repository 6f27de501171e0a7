import type { ShapeDeclaration } from './declarations.ts';
import type { Report } from './report.ts';
import { heldObject, type MemberSpec } from './specs.ts';

/** A slot is one UTF-16 code unit, and `_meta` and `_hidden` take a few. */
const MOST_FIELDS = 65_000;
const MOST_LEVELS = 100;

type Trail = readonly MemberSpec[];

/** What a type or an object holds at any depth. A trail leads from it to the first member of its kind. */
interface Contents {
  readonly fields: number;
  readonly levels: number;
  readonly list: Trail | undefined;
  readonly unique: Trail | undefined;
  readonly extension: MemberSpec | undefined;
}

const NOTHING: Contents = { fields: 0, levels: 0, list: undefined, unique: undefined, extension: undefined };

const show = (trail: Trail) => trail.map(({ label }) => label).join(' → ');

function checkList(spec: MemberSpec, inner: Contents, report: Report): void {
  if (inner.list) {
    const trail = [spec, ...inner.list];
    const fix = 'Make the inner objects a type of their own, or keep them as JSON.';
    report(trail, `a path can cross only one list, but ${show(trail)} crosses two. ${fix}`);
  }
  if (inner.unique) {
    const trail = [spec, ...inner.unique];
    report(trail, `a field inside a list cannot be unique: ${show(trail)}.`);
  }
}

/** Checks how objects nest. Returns false if expanding them into paths would not end, or would take too much. */
export function checkNesting(shapes: readonly ShapeDeclaration[], report: Report): boolean {
  const known = new Map<ShapeDeclaration, Contents>();
  const open: ShapeDeclaration[] = [];
  let canExpand = true;
  const refuse: Report = (place, message) => {
    if (canExpand) report(place, message);
    canExpand = false;
  };

  function enter(object: ShapeDeclaration, trail: Trail): Contents {
    if (open.includes(object)) {
      const circle = trail.slice(open.indexOf(object));
      report(circle, `objects cannot hold themselves: ${show(circle)}. Make ${object.name} a type.`);
      canExpand = false;
      return NOTHING;
    }
    const inner = known.get(object) ?? (trail.length > MOST_LEVELS ? NOTHING : measure(object, trail));
    if (trail.length + inner.levels > MOST_LEVELS) {
      refuse(trail, `objects can nest at most ${MOST_LEVELS} levels deep.`);
    }
    return inner;
  }

  function measure(shape: ShapeDeclaration, above: Trail): Contents {
    let { fields, levels, list, unique, extension } = NOTHING;
    open.push(shape);
    for (const spec of shape.specs.values()) {
      if (spec.kind !== 'stored') continue;
      const object = heldObject(spec);
      const inner = object ? enter(object, [...above, spec]) : NOTHING;
      if (spec.list) checkList(spec, inner, report);
      fields += 1 + inner.fields;
      levels = Math.max(levels, object ? inner.levels + 1 : 0);
      list ??= spec.list ? [spec] : inner.list && [spec, ...inner.list];
      unique ??= spec.options.unique ? [spec] : inner.unique && [spec, ...inner.unique];
      extension = spec.isExtension ? spec : (inner.extension ?? extension);
    }
    open.pop();
    if (fields > MOST_FIELDS) {
      refuse(
        [shape, extension ?? shape],
        `${shape.name} has ${fields} paths, and the most is ${MOST_FIELDS}.`,
      );
    }
    const contents = { fields, levels, list, unique, extension };
    known.set(shape, contents);
    return contents;
  }

  for (const shape of shapes) if (!known.has(shape)) measure(shape, []);
  return canExpand;
}
