import type { PluginDefinition } from '../definition/plugin.ts';

/** Calls each plugin edition's `dispose` once, when nothing can run its code any more. */
export class Disposal {
  private readonly open = new Set<PluginDefinition>();
  private pending: Promise<unknown> = Promise.resolve();

  constructor(private readonly onError: (error: unknown, plugin: string) => void) {}

  /** Disposes of every edition that has been in use and no longer is, dependants first. */
  keepOnly(inUse: readonly PluginDefinition[]): Promise<unknown> {
    for (const definition of [...this.open].reverse()) {
      if (inUse.includes(definition)) continue;
      this.open.delete(definition);
      this.pending = this.pending
        .then(() => definition.dispose?.())
        .catch((error: unknown) => this.onError(error, definition.name));
    }
    for (const definition of inUse) this.open.add(definition);
    return this.pending;
  }
}
