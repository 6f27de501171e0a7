import { type AttriumError, badInput } from '../../errors/attrium-error.ts';
import { didYouMean, quote } from '../../errors/wording.ts';
import type { Container, EntityType, Member } from '../../model/model.ts';
import type { Scalar } from '../../scalars/scalar.ts';
import { SCALARS } from '../../scalars/scalars.ts';
import { storedMembers } from '../stored-paths.ts';

/** One step of a path: a value, or something with members of its own. */
export interface Step {
  readonly name: string;
  readonly list: boolean;
  readonly scalar?: Scalar;
  readonly object?: Container;
  readonly target?: EntityType;
}

export type Path = readonly Step[];

/** The parts of a record that are wanted, as a tree. */
export type Shape = Map<string, { readonly step: Step; readonly below: Shape }>;

const ID: Step = { name: 'id', list: false, scalar: SCALARS.BigInt };
const STAMPS: readonly Step[] = [
  { name: '_version', list: false, scalar: SCALARS.Int },
  { name: '_createdAt', list: false, scalar: SCALARS.DateTime },
  { name: '_updatedAt', list: false, scalar: SCALARS.DateTime },
];
export const OWNER: Step = { name: '_owner', list: false, scalar: SCALARS.String };

export const pathName = (path: Path) => path.map(({ name }) => name).join('.');

/** All that is stored about a record. Its owner is only for admins to see. */
export function wholeRecord(type: EntityType, isAdmin: boolean): Path[] {
  const steps = [ID, ...storedMembers(type).map(stepOf), ...extrasOf(type), ...STAMPS];
  return [...steps, ...(isAdmin ? [OWNER] : [])].map((step) => [step]);
}

/** Throws BAD_USER_INPUT, naming the path, if the type does not have it. */
export function readPath(type: EntityType, text: string, isAdmin: boolean): Path {
  if (text === OWNER.name && isAdmin) return [OWNER];
  const path: Step[] = [];
  for (const name of text.split('.')) {
    const holder = path.at(-1) ?? { name: '', list: false, target: type };
    const member = (holder.object ?? holder.target)?.members.get(name);
    const step = member ? stepOf(member) : systemSteps(holder).find((each) => each.name === name);
    if (!step) throw unknownField(type, text, name, holder);
    path.push(step);
  }
  return path;
}

/** The paths of the values at or below a path. A reference stands for its target's key, else its id. */
export function leavesOf(path: Path, { withIds = false } = {}): Path[] {
  const { object, target } = path.at(-1) as Step;
  if (object)
    return storedMembers(object).flatMap((field) => leavesOf([...path, stepOf(field)], { withIds }));
  if (!target) return [path];
  const steps = target.key ? [...(withIds ? [ID] : []), stepOf(target.key)] : [ID];
  return steps.map((step) => [...path, step]);
}

export function buildShape(leaves: readonly Path[]): Shape {
  const shape: Shape = new Map();
  for (const path of leaves) {
    let level = shape;
    for (const step of path) {
      const branch = level.get(step.name) ?? { step, below: new Map() };
      level.set(step.name, branch);
      level = branch.below;
    }
  }
  return shape;
}

export function stepOf(member: Member): Step {
  const { name, list } = member;
  const result = member.kind === 'computed' ? member.result : member;
  if (result.kind === 'scalar') return { name, list, scalar: result.scalar };
  if (result.kind !== 'object') return { name, list, target: result.target };
  return { name, list, object: member.kind === 'object' ? member : result.object.template };
}

function extrasOf({ meta, hidden }: EntityType): Step[] {
  const names = [meta && '_meta', hidden && '_hidden'].filter((name) => name !== undefined);
  return names.map((name) => ({ name, list: true, scalar: SCALARS.JSON }));
}

function systemSteps({ target }: Step): Step[] {
  return target ? [ID, ...STAMPS, ...extrasOf(target)] : [];
}

function unknownField(type: EntityType, text: string, name: string, holder: Step): AttriumError {
  const members = (holder.object ?? holder.target)?.members.keys() ?? [];
  const hint = didYouMean(name, [...members, ...systemSteps(holder).map((step) => step.name)]);
  return badInput('fields', `${type.name} has no field ${quote(text)}.${hint}`);
}
