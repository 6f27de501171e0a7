import { own } from '../nested-values.ts';
import { storedMembers } from '../stored-paths.ts';
import { escapeCell } from '../text/escape.ts';
import { leavesOf, type Path, pathName, type Step, stepOf } from './shape.ts';
import type { Shaped } from './view.ts';

export interface TableColumn {
  readonly name: string;
  cell(record: Shaped): string;
}

/** An object is spread over dotted columns. A list, of objects too, is one cell of JSON. */
export function tableColumns(paths: readonly Path[]): TableColumn[] {
  const distinct = new Map(paths.flatMap(spread).map((path) => [pathName(path), path]));
  return [...distinct].map(([name, path]) => {
    const write = cellWriter(path);
    return {
      name,
      cell(record) {
        const value = pluck(record, path, 0);
        return value === undefined ? '' : write(value);
      },
    };
  });
}

function spread(path: Path): Path[] {
  const { object, list } = path.at(-1) as Step;
  if (!object) return leavesOf(path);
  return list ? [path] : storedMembers(object).flatMap((field) => spread([...path, stepOf(field)]));
}

/** Only text can start like a formula: JSON starts with a bracket or a quote, or is a plain number. */
function cellWriter(path: Path): (value: unknown) => string {
  const scalar = path.at(-1)?.scalar;
  if (!scalar || scalar.name === 'JSON' || path.some(({ list }) => list)) return JSON.stringify;
  return scalar.operators === 'text' ? (value) => escapeCell(value as string) : String;
}

function pluck(holder: unknown, path: Path, depth: number): unknown {
  const { name, list } = path[depth] as Step;
  const value = own(holder, name);
  if (value === undefined || depth === path.length - 1) return value;
  if (!list) return pluck(value, path, depth + 1);
  return (value as unknown[]).map((item) => pluck(item, path, depth + 1));
}
