import type { PluginDefinition } from './plugin.ts';

export function definePlugin(definition: PluginDefinition): PluginDefinition {
  return definition;
}
