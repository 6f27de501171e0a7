import type { ExtensionDefinition, FieldAmendment, FieldOptions } from '../definition/plugin.ts';
import { parseTypeText } from '../definition/type-text.ts';
import { didYouMean } from '../errors/wording.ts';
import { type Declaration, KIND_NAMES, type ShapeDeclaration } from './declarations.ts';
import { checkFieldOptions } from './field-options.ts';
import { describePlugin, type SourcedPlugin } from './report.ts';
import type { Scope } from './scope.ts';
import { type MemberSpec, type Origin, readComputedSpec, readFieldSpec } from './specs.ts';

/** One plugin's additions to a type or an object. */
export interface Extension {
  readonly plugin: SourcedPlugin;
  readonly target: ShapeDeclaration;
  readonly definition: ExtensionDefinition;
}

function originOf(holder: ShapeDeclaration, name: string, extender?: SourcedPlugin): Origin {
  return {
    name,
    label: `${holder.name}.${name}`,
    plugin: extender ?? holder.plugin,
    isExtension: !!extender,
  };
}

/** The members that a definition declares, without the amendments of an extension. */
function readSpecs(holder: ShapeDeclaration, scope: Scope, extension?: Extension): MemberSpec[] {
  const { fields = {}, computed = {} }: ExtensionDefinition = (extension ?? holder).definition;
  const origin = (name: string) => originOf(holder, name, extension?.plugin);
  const stored = Object.entries(fields).flatMap(([name, field]) => {
    const options = (typeof field === 'string' ? { type: field } : field) as FieldOptions;
    return options.type === undefined ? [] : readFieldSpec(origin(name), options, scope);
  });
  const derived = Object.entries(computed).map(([name, options]) =>
    readComputedSpec(origin(name), options, scope),
  );
  return [...stored, ...derived];
}

function add(holder: ShapeDeclaration, spec: MemberSpec, scope: Scope): void {
  const taken = holder.specs.get(spec.name);
  if (!taken) return void holder.specs.set(spec.name, spec);
  const by = taken.plugin === spec.plugin ? '' : ` by ${describePlugin(taken.plugin)}`;
  scope.report(spec, `this field is already declared${by}. Choose another name.`);
}

/** A type may repeat an inherited field to add options, as long as it still is what the interface promises. */
function refine(holder: ShapeDeclaration, inherited: MemberSpec, own: MemberSpec, scope: Scope): MemberSpec {
  const origin = originOf(holder, own.name);
  const [promised, given] = [parseTypeText(inherited.options.type), parseTypeText(own.options.type)];
  if (inherited.kind !== own.kind || promised.name !== given.name || promised.list !== given.list) {
    const what = `a ${inherited.kind} field of type "${inherited.options.type}"`;
    scope.report(origin, `it must be ${what}, as ${inherited.label} is.`);
    return own;
  }
  const merged =
    own.kind === 'stored' ? readFieldSpec(origin, { ...inherited.options, ...own.options }, scope) : own;
  const required = inherited.required || own.required;
  return { ...merged, required, layers: [...inherited.layers, ...own.layers] };
}

function collectOwn(holder: ShapeDeclaration, scope: Scope): void {
  const { specs } = holder;
  for (const name of new Set(holder.definition.implements)) {
    const found = scope.find(name, holder, ['interface']);
    if (found && found.kind !== 'interface') {
      scope.report(holder, `"implements" takes interfaces, but "${name}" is ${KIND_NAMES[found.kind]}.`);
    }
    for (const spec of found?.kind === 'interface' ? found.specs.values() : []) {
      const earlier = specs.get(spec.name);
      specs.set(spec.name, earlier ? refine(holder, earlier, spec, scope) : spec);
    }
  }
  const inherited = new Map(specs);
  // The type's own fields come first, as its author wrote them.
  specs.clear();
  for (const spec of readSpecs(holder, scope)) {
    const promised = inherited.get(spec.name);
    add(holder, promised ? refine(holder, promised, spec, scope) : spec, scope);
    if (holder.kind === 'interface' && spec.kind === 'stored' && spec.options.inverse) {
      scope.report(spec, 'an interface cannot have an "inverse". Repeat the field with one in each type.');
    }
  }
  for (const [name, spec] of inherited) if (!specs.has(name)) specs.set(name, spec);
}

function findExtensions(plugin: SourcedPlugin, scope: Scope): Extension[] {
  return Object.entries(plugin.definition.extend ?? {}).flatMap(([name, definition]) => {
    const place = { plugin, label: name };
    const target = scope.find(name, place, ['type', 'object']);
    if (target?.kind === 'object' && (definition.hooks || definition.access)) {
      scope.report(
        place,
        'an object has no "hooks" or "access". Put them on a type that holds it, or on a field.',
      );
    }
    if (target?.kind === 'type' || target?.kind === 'object') return { plugin, target, definition };
    if (target)
      scope.report(place, `only types and objects can be extended, and this is ${KIND_NAMES[target.kind]}.`);
    return [];
  });
}

function amend(holder: ShapeDeclaration, origin: Origin, amendment: FieldAmendment, scope: Scope): void {
  const say = (message: string) => scope.report(origin, message);
  const spec = holder.specs.get(origin.name);
  if (!spec) {
    say(`a new field needs a "type".${didYouMean(origin.name, holder.specs.keys())}`);
    return;
  }
  const { access, onRead, onWrite, ...rest } = amendment;
  for (const option of Object.keys(rest)) {
    say(`an extension cannot change "${option}". It can add "access", "onRead" and "onWrite".`);
  }
  if (spec.kind === 'computed' && (onRead || onWrite)) say('a computed field has no "onRead" or "onWrite".');
  else if (spec.target) checkFieldOptions(spec, spec.target, { onRead, onWrite }, say);
  const layer = { plugin: origin.plugin, access, onRead, onWrite };
  holder.specs.set(spec.name, { ...spec, layers: [...spec.layers, layer] });
}

/** Fills the `specs` of each declaration. Returns the extensions, in load order. */
export function collectSpecs(
  plugins: readonly SourcedPlugin[],
  declarations: readonly Declaration[],
  scope: Scope,
): Extension[] {
  for (const kind of ['interface', 'object', 'type'] as const) {
    for (const declaration of declarations) if (declaration.kind === kind) collectOwn(declaration, scope);
  }
  const extensions = plugins.flatMap((plugin) => findExtensions(plugin, scope));
  for (const extension of extensions) {
    for (const spec of readSpecs(extension.target, scope, extension)) add(extension.target, spec, scope);
  }
  for (const { plugin, target, definition } of extensions) {
    for (const [name, field] of Object.entries(definition.fields ?? {})) {
      if (typeof field === 'string' || (field as FieldOptions).type !== undefined) continue;
      amend(target, originOf(target, name, plugin), field, scope);
    }
  }
  return extensions;
}
