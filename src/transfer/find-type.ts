import { AttriumError } from '../errors/attrium-error.ts';
import { didYouMean, quote } from '../errors/wording.ts';
import type { EntityType, Model } from '../model/model.ts';

export function findType(
  model: Model,
  name: string,
  suggests: (type: EntityType) => boolean = () => true,
): EntityType {
  const type = model.types.get(name);
  if (type) return type;
  const names = [...model.types.values()].filter(suggests).map((each) => each.name);
  throw new AttriumError('NOT_FOUND', `No plugin declares a type ${quote(name)}.${didYouMean(name, names)}`);
}
