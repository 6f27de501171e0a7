/** Only own properties count, because a field may be called `constructor`. */
export function own(holder: unknown, name: string): unknown {
  const isOwn = typeof holder === 'object' && holder !== null && Object.hasOwn(holder, name);
  return isOwn ? (holder as Record<string, unknown>)[name] : undefined;
}

export function valueAt(holder: unknown, steps: readonly string[]): unknown {
  return steps.reduce(own, holder);
}

/** Makes the objects on the way as needed. */
export function setValueAt(holder: Record<string, unknown>, steps: readonly string[], value: unknown): void {
  let parent = holder;
  for (const step of steps.slice(0, -1)) {
    if (!own(parent, step)) parent[step] = {};
    parent = parent[step] as Record<string, unknown>;
  }
  parent[steps.at(-1) as string] = value;
}
