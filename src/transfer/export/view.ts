import type { Session } from '../../data/session.ts';
import type { EntityType } from '../../model/model.ts';
import type { Selection, StoredRecord } from '../../store/record.ts';
import { own } from '../nested-values.ts';
import {
  buildShape,
  leavesOf,
  OWNER,
  type Path,
  pathName,
  readPath,
  type Shape,
  wholeRecord,
} from './shape.ts';

export type Shaped = Record<string, unknown>;

/**
 * `file` is what import reads back: it leaves out what is absent and gives a reference by one name only.
 * `api` has null and `[]` where GraphQL has them, and the id of each reference.
 */
type Style = 'file' | 'api';

/** Chosen fields of one type's records, as nested objects. */
export class View {
  /** As they were asked for. */
  readonly paths: readonly Path[];
  readonly selection: Selection;
  private readonly shape: Shape;
  private readonly toLoad: readonly string[];

  constructor(
    session: Session,
    type: EntityType,
    fields: readonly string[] | undefined,
    private readonly style: Style,
  ) {
    const { isAdmin } = session;
    this.paths = fields?.map((text) => readPath(type, text, isAdmin)) ?? wholeRecord(type, isAdmin);
    const leaves = this.paths.flatMap((path) => leavesOf(path, { withIds: style === 'api' }));
    this.shape = buildShape(leaves);
    this.toLoad = [...new Set(leaves.map(pathName))].filter((name) => name !== OWNER.name);
    this.selection = session.selectPaths(type, this.toLoad);
  }

  get width(): number {
    return this.toLoad.length;
  }

  async read(session: Session, records: readonly StoredRecord[]): Promise<Shaped[]> {
    const plain = await session.plain(records, this.toLoad);
    return plain.map((record, at) => {
      const shaped = this.pick(this.shape, record);
      const owner = records[at]?.owner;
      if (owner != null && this.shape.has(OWNER.name)) shaped[OWNER.name] = owner;
      return shaped;
    });
  }

  private pick(shape: Shape, holder: unknown): Shaped {
    const shaped: Shaped = {};
    for (const { step, below } of shape.values()) {
      const value = own(holder, step.name) ?? null;
      if (value === null || (step.list && (value as unknown[]).length === 0)) {
        if (this.style === 'api') shaped[step.name] = value;
      } else if (step.scalar) shaped[step.name] = value;
      else if (step.list) shaped[step.name] = (value as unknown[]).map((item) => this.pick(below, item));
      else shaped[step.name] = this.pick(below, value);
    }
    return shaped;
  }
}
