import type { Field } from '../../../model/model.ts';
import { InvalidValue, type Value } from '../../../scalars/scalar.ts';
import type { Binding } from '../entries.ts';

/** The value of the row that marks an element of a list of objects. */
export const ELEMENT = 0;

/** Values by position. */
export type Cells = ReadonlyMap<number, Value>;

const NONE: Cells = new Map();

/** Some of one record's rows, while they are being revised. */
export class RecordValues {
  readonly changed = new Set<number>();
  /** Each unique attribute with the text that stands for its value. */
  readonly claims: [number, string][] = [];
  private readonly cells = new Map<number, Map<number, Value>>();

  constructor(readonly id: number) {}

  load(attribute: number, position: number, value: Value): void {
    const cells = this.cells.get(attribute) ?? new Map<number, Value>();
    this.cells.set(attribute, cells.set(position, value));
  }

  get(attribute: number): Cells {
    return this.cells.get(attribute) ?? NONE;
  }

  add(attribute: number, position: number, value: Value): void {
    this.load(attribute, position, value);
    this.changed.add(attribute);
  }

  replace(attribute: number, cells: Iterable<[number, Value]>): void {
    this.cells.set(attribute, new Map(cells));
    this.changed.add(attribute);
  }

  /** Stores an input as a create would, with the defaults of what it leaves out. */
  fill(field: Field, input: unknown, position: number, binding: Binding): void {
    if (input === undefined || input === null) return;
    if (field.kind === 'reference')
      throw new InvalidValue('It has no value, and a reference is not filled in.');
    if (field.kind === 'scalar' && field.onWrite.length > 0) {
      throw new InvalidValue('It has no value, and a field with an onWrite hook is not filled in.');
    }
    const id = binding.attributes.get(field) as number;
    const items = field.list ? [...[input].flat().entries()] : [[position, input] as const];
    for (const [at, item] of items) {
      if (field.kind === 'scalar') {
        this.add(id, at, field.accept(item));
        continue;
      }
      if (field.list) this.add(id, at, ELEMENT);
      const given = new Map(Object.entries(item as object));
      for (const member of field.members.values()) {
        if (member.kind === 'computed' || member.kind === 'inverse') continue;
        this.fill(member, given.has(member.name) ? given.get(member.name) : member.default, at, binding);
      }
    }
  }
}
