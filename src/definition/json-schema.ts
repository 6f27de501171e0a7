import { toJSONSchema } from 'zod/mini';
import { buildDefinitionSchema } from './definition-schema.ts';

/** The content of plugin.schema.json. Draft 7 is what editors' JSON and YAML support reads best. */
export function buildJsonSchema(): object {
  const schema = toJSONSchema(buildDefinitionSchema({ code: false }), { target: 'draft-7', reused: 'ref' });
  return { title: 'Attrium plugin', ...schema };
}
