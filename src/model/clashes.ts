import type { Declaration } from './declarations.ts';
import * as names from './names.ts';
import { asList, describePlugin, type Report } from './report.ts';

/** The places in a schema where a name must be unique. */
type Space = 'name' | 'query' | 'mutation' | 'subscription';

function wantedBy(declaration: Declaration): Partial<Record<Space, string[]>> {
  const { name } = declaration;
  const typeNames = (generated: Record<string, string>) => [name, ...Object.values(generated)];
  if (declaration.kind === 'enum') return { name: typeNames(names.scalarTypeNames(name)) };
  if (declaration.kind === 'object') return { name: typeNames(names.objectTypeNames(name)) };
  const plural = names.pluralOf(name, declaration.definition.plural);
  if (declaration.kind === 'interface') {
    return { name: typeNames(names.interfaceTypeNames(name)), query: [plural] };
  }
  const nouns = { name, singular: names.singularOf(name), plural };
  return {
    name: typeNames(names.entityTypeNames(name)),
    query: Object.values(names.queryNames(nouns)),
    mutation: Object.values(names.mutationNames(nouns)),
    subscription: [names.subscriptionName(nouns)],
  };
}

function describeClash(space: Space, name: string, claimant: Declaration, holder: Declaration | 'Attrium') {
  const isOwnName = space === 'name' && name === claimant.name;
  const subject = isOwnName ? `the name "${name}"` : `it needs the ${space} "${name}", which`;
  const fix = space === 'name' ? 'Rename one of them.' : 'Rename one of them, or give it another "plural".';
  if (holder === 'Attrium') return `${subject} belongs to Attrium. Choose another name for ${claimant.name}.`;
  if (holder === claimant) return `its "plural" must differ from its singular, "${name}".`;
  const how = space === 'name' && name === holder.name ? 'is taken by' : 'is generated for';
  return `${subject} ${how} the ${holder.kind} ${holder.name} of ${describePlugin(holder.plugin)}. ${fix}`;
}

/** A name goes to the first who needs it. Only the first clash of a declaration is told, as the rest follow from it. */
export function checkNameClashes(declarations: readonly Declaration[], report: Report): void {
  const holders = new Map<string, Declaration | 'Attrium'>();
  for (const name of names.RESERVED_TYPE_NAMES) holders.set(`name ${name}`, 'Attrium');
  for (const name of names.RESERVED_QUERY_NAMES) holders.set(`query ${name}`, 'Attrium');

  for (const declaration of declarations) {
    let clash: string | undefined;
    for (const [space, wanted] of Object.entries(wantedBy(declaration))) {
      for (const name of wanted) {
        const holder = holders.get(`${space} ${name}`);
        if (holder) clash ??= describeClash(space as Space, name, declaration, holder);
        else holders.set(`${space} ${name}`, declaration);
      }
    }
    if (clash) report(declaration, clash);
  }
}

/** Stored records can follow only one of two types that claim them. */
export function checkEarlierTypeNames(declarations: readonly Declaration[], report: Report): void {
  const types = declarations.filter((declaration) => declaration.kind === 'type');
  const holders = new Map(types.map(({ name }) => [name, `the type ${name} still exists`]));
  for (const type of types) {
    for (const earlier of type.kind === 'type' ? asList(type.definition.was) : []) {
      const conflict = holders.get(earlier);
      if (conflict) report(type, `"was" names "${earlier}", but ${conflict}. Remove one of them.`);
      else holders.set(earlier, `so does the "was" of ${type.name}`);
    }
  }
}
