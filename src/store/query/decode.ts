import type { Field } from '../../model/model.ts';
import type { Row } from '../database.ts';
import { type Nested, type Selection, StoredRecord } from '../record.ts';
import type { Store } from '../store.ts';
import { type Load, type LoadPlan, loadPlan } from './load.ts';

/** Records from rows that start with `recordColumns`, each with the load that it was read for. */
export async function decodeRecords(
  store: Store,
  read: readonly { readonly load: Load; readonly row: Row }[],
): Promise<StoredRecord[]> {
  let known: { readonly load: Load; readonly plan: LoadPlan } | undefined;
  let waits = false;
  const records = read.map(({ load, row }) => {
    if (known?.load !== load) known = { load, plan: loadPlan(store, load.selection) };
    const { plan } = known;
    const triples: unknown[] = row[5] === null ? [] : JSON.parse(`[${row[5]}]`);
    if (!plan.hasHooks || !load.onRead) return assemble(plan, load.selection, row, triples);
    waits = true;
    return applyHooks(plan, load.onRead, triples).then(() => assemble(plan, load.selection, row, triples));
  });
  return waits ? Promise.all(records) : (records as StoredRecord[]);
}

function applyHooks(
  plan: LoadPlan,
  onRead: NonNullable<Load['onRead']>,
  triples: unknown[],
): Promise<unknown> {
  const pending: Promise<unknown>[] = [];
  for (let at = 0; at < triples.length; at += 3) {
    const field = plan.byAttribute.get(triples[at] as number);
    if (field?.kind !== 'scalar' || field.onRead.length === 0 || triples[at + 2] === null) continue;
    pending.push(onRead(field, triples[at + 2]).then((mapped) => triples.splice(at + 2, 1, mapped)));
  }
  return Promise.all(pending);
}

function assemble(plan: LoadPlan, selection: Selection, row: Row, triples: readonly unknown[]): StoredRecord {
  const slots: number[] = [];
  const values: unknown[] = [];
  let tree: Tree | undefined;
  for (let at = 0; at < triples.length; at += 3) {
    const field = plan.byAttribute.get(triples[at] as number) as Field;
    const value = triples[at + 2];
    if (field.parent || field.list) {
      tree ??= new Tree();
      tree.add(field, triples[at + 1] as number, value);
    } else if (value !== null) {
      slots.push(field.slot);
      values.push(value);
    }
  }
  tree?.finish(selection, slots, values);
  const [id, version, createdAt, updatedAt, owner] = row as [number, number, number, number, string | null];
  // slice drops the spare room that a growing array keeps.
  return new StoredRecord(
    selection,
    id,
    version,
    createdAt,
    updatedAt,
    owner,
    String.fromCharCode(...slots),
    values.slice(),
  );
}

/** Gathers one record's objects and lists from rows that come in any order. */
class Tree {
  private readonly root: Nested = {};
  private readonly lists = new Map<Field, { holder: Nested; elements: Map<number, unknown> }>();

  add(field: Field, position: number, value: unknown): void {
    const holder = this.holderOf(field, position);
    if (value === null) return;
    if (field.kind === 'object') this.objectAt(field, position);
    else if (field.list) this.elementsOf(field, holder).set(position, value);
    else holder[field.name] = value;
  }

  finish({ type }: Selection, slots: number[], values: unknown[]): void {
    for (const [field, { holder, elements }] of this.lists) {
      holder[field.name] = [...elements].sort((a, b) => a[0] - b[0]).map(([, element]) => element);
    }
    for (const [name, value] of Object.entries(this.root)) {
      slots.push((type.fields.get(name) as Field).slot);
      values.push(value);
    }
  }

  private holderOf(field: Field, position: number): Nested {
    return field.parent ? this.objectAt(field.parent, position) : this.root;
  }

  private objectAt(field: Field, position: number): Nested {
    const holder = this.holderOf(field, position);
    if (!field.list) {
      if (!Object.hasOwn(holder, field.name)) holder[field.name] = {};
      return holder[field.name] as Nested;
    }
    const elements = this.elementsOf(field, holder);
    if (!elements.has(position)) elements.set(position, {});
    return elements.get(position) as Nested;
  }

  private elementsOf(field: Field, holder: Nested): Map<number, unknown> {
    const list = this.lists.get(field) ?? { holder, elements: new Map<number, unknown>() };
    this.lists.set(field, list);
    return list.elements;
  }
}
