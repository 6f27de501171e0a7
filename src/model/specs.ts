import type { ComputedDefinition, FieldAmendment, FieldOptions } from '../definition/plugin.ts';
import { parseTypeText } from '../definition/type-text.ts';
import type { Scalar } from '../scalars/scalar.ts';
import { isScalarName, SCALARS } from '../scalars/scalars.ts';
import type { ShapeDeclaration } from './declarations.ts';
import { checkFieldOptions } from './field-options.ts';
import type { EnumType } from './model.ts';
import type { Place, SourcedPlugin } from './report.ts';
import type { Scope } from './scope.ts';
import { buildValueRules, type ValueRules } from './value-rules.ts';

/** What the name in a member's type stands for. */
export type Target =
  | { readonly kind: 'scalar'; readonly scalar: Scalar; readonly enum: EnumType | undefined }
  | { readonly kind: 'object' | 'reference'; readonly declaration: ShapeDeclaration };

/** The rules and hooks that one plugin gave a member. */
export interface Layer extends FieldAmendment {
  readonly plugin: SourcedPlugin;
}

/** A member as it was declared, checked once. It becomes a member of the model at each path where it appears. */
interface Spec extends Place {
  readonly name: string;
  readonly label: string;
  /** Undefined if the type is not known, which has been reported. */
  readonly target: Target | undefined;
  readonly list: boolean;
  readonly required: boolean;
  readonly isExtension: boolean;
  readonly layers: readonly Layer[];
}

export interface FieldSpec extends Spec {
  readonly kind: 'stored';
  readonly options: FieldOptions;
  /** Set on scalars. */
  readonly rules: ValueRules | undefined;
}

export interface ComputedSpec extends Spec {
  readonly kind: 'computed';
  readonly options: ComputedDefinition;
}

export type MemberSpec = FieldSpec | ComputedSpec;

export type Origin = Pick<Spec, 'name' | 'label' | 'plugin' | 'isExtension'>;

function findTarget(name: string, place: Place, scope: Scope): Target | undefined {
  if (isScalarName(name)) return { kind: 'scalar', scalar: SCALARS[name], enum: undefined };
  const found = scope.find(name, place, ['scalar', 'enum', 'object', 'type']);
  if (found?.kind === 'enum') return { kind: 'scalar', scalar: found.enum.scalar, enum: found.enum };
  if (found?.kind === 'interface') {
    scope.report(place, `"${name}" is an interface, which a field cannot hold. Name one of its types.`);
    return undefined;
  }
  return found && { kind: found.kind === 'type' ? 'reference' : 'object', declaration: found };
}

function readSpec(origin: Origin, options: FieldOptions | ComputedDefinition, scope: Scope): Spec {
  const { name, label, plugin, isExtension } = origin;
  if (name === 'id') scope.report(origin, '"id" belongs to Attrium. Choose another name, such as "code".');
  const { name: typeName, list, required } = parseTypeText(options.type);
  const { access, onRead, onWrite }: FieldAmendment = options;
  const layers = access || onRead || onWrite ? [{ plugin, access, onRead, onWrite }] : [];
  return {
    name,
    label,
    plugin,
    isExtension,
    target: findTarget(typeName, origin, scope),
    list,
    required,
    layers,
  };
}

export function readFieldSpec(origin: Origin, options: FieldOptions, scope: Scope): FieldSpec {
  const spec = readSpec(origin, options, scope);
  const say = (message: string) => scope.report(origin, message);
  if (spec.target) checkFieldOptions(spec, spec.target, options, say);
  const rules =
    spec.target?.kind === 'scalar' ? buildValueRules(spec.target.scalar, options, say) : undefined;
  return Object.assign(spec, { kind: 'stored' as const, options, rules });
}

export function readComputedSpec(origin: Origin, options: ComputedDefinition, scope: Scope): ComputedSpec {
  if (!options.resolve === !options.batch) {
    scope.report(origin, 'a computed field needs exactly one of "resolve" and "batch".');
  }
  return Object.assign(readSpec(origin, options, scope), { kind: 'computed' as const, options });
}

/** The object that a stored member holds, if it holds one. */
export function heldObject(spec: MemberSpec): ShapeDeclaration | undefined {
  return spec.kind === 'stored' && spec.target?.kind === 'object' ? spec.target.declaration : undefined;
}
