import { didYouMean } from '../errors/wording.ts';
import { KIND_NAMES, type ShapeDeclaration } from './declarations.ts';
import { canBeUnique } from './field-options.ts';
import type { Report } from './report.ts';

/** Makes the key required and unique. It has to be the type's own, so that no extension is needed to identify a record. */
function applyKey(type: ShapeDeclaration, key: string, report: Report): void {
  const spec = type.specs.get(key);
  if (!spec || spec.isExtension) {
    report(
      type,
      `"key" names "${key}", which is not one of its fields.${didYouMean(key, type.specs.keys())}`,
    );
  } else if (spec.kind !== 'stored' || (spec.target && !canBeUnique(spec.target, spec.list))) {
    report(type, `"key" names "${key}", but a key must be a single stored scalar or enum other than JSON.`);
  } else {
    type.specs.set(key, { ...spec, required: true, options: { ...spec.options, unique: true } });
  }
}

/** Checks what concerns a type, an object or an interface as a whole. */
export function settleShape(shape: ShapeDeclaration, report: Report): void {
  const { key, open, fields = {}, implements: interfaces = [] } = shape.definition;
  if (key !== undefined) applyKey(shape, key, report);
  if (Object.keys(fields).length === 0 && interfaces.length === 0 && !open) {
    report(shape, `${KIND_NAMES[shape.kind]} needs at least one stored field under "fields".`);
  }
}
