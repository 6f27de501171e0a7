export type { Grant, Rule } from './definition/access.ts';
export type { Caller, Context } from './definition/context.ts';
export type { DataClient } from './definition/data-client.ts';
export type { PluginDefinition } from './definition/plugin.ts';
export type { ErrorCode } from './errors/attrium-error.ts';
export { createGateway, type Gateway, type GatewayOptions } from './gateway/create-gateway.ts';
export { AttriumError, definePlugin } from './gateway/plugin-api.ts';
