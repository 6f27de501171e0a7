export type Input = Record<string, unknown>;

/** `[['size.width', 3]]` gives `{ size: { width: 3 } }`. */
export function nest(entries: Iterable<readonly [path: string, value: unknown]>): Input {
  // With no prototype, a field may be called `constructor`.
  const root: Input = Object.create(null);
  for (const [path, value] of entries) {
    const names = path.split('.');
    const last = names.pop() as string;
    let parent = root;
    for (const name of names) {
      parent[name] ??= Object.create(null);
      parent = parent[name] as Input;
    }
    parent[last] = value;
  }
  return root;
}

export const nestOne = (path: string, value: unknown) => nest([[path, value]]);

/** Follows a dotted path into a result. */
export function valueAt(value: unknown, path: string): unknown {
  return path.split('.').reduce((parent, name) => (parent as Input | null)?.[name], value) ?? null;
}

/** An enum member in an input: a string in JSON, a bare name in a GraphQL document. */
export class EnumValue {
  constructor(readonly name: string) {}

  toJSON(): string {
    return this.name;
  }
}
