export type Parameter = string | number | null | readonly (string | number | null)[];

/** SQL text with a `?` for each of its values. */
export interface Sql {
  readonly text: string;
  readonly values: readonly Parameter[];
}

const NO_VALUES: readonly Parameter[] = [];

/**
 * Joins fragments. It takes no strings, so users' text can only enter through `param`. Whole numbers, such
 * as attribute ids, are written into the text, where the database's planner can see them.
 */
export function sql(strings: TemplateStringsArray, ...parts: readonly (Sql | number)[]): Sql {
  let text = strings[0] as string;
  let values = NO_VALUES;
  for (let i = 0; i < parts.length; i++) {
    const part = parts[i] as Sql | number;
    if (typeof part === 'number') {
      if (!Number.isSafeInteger(part)) throw new TypeError(`${part} cannot be written into SQL.`);
      text += part;
    } else {
      text += part.text;
      if (part.values.length > 0) values = values.length > 0 ? values.concat(part.values) : part.values;
    }
    text += strings[i + 1];
  }
  return { text, values };
}

export function param(value: Parameter): Sql {
  return { text: '?', values: [value] };
}

/** For names and keywords that the store itself chose. */
export function raw(text: string): Sql {
  return { text, values: NO_VALUES };
}

export function join(parts: readonly Sql[], separator = ', '): Sql {
  let text = '';
  const values: Parameter[] = [];
  parts.forEach((part, index) => {
    text += index === 0 ? part.text : separator + part.text;
    for (const value of part.values) values.push(value);
  });
  return { text, values };
}

export const NOTHING = raw('');
