import type { PendingLink, Session, WriteOptions } from '../../data/session.ts';
import type { InputProblem } from '../../errors/attrium-error.ts';
import { quote } from '../../errors/wording.ts';
import { valueAt } from '../nested-values.ts';
import type { Row } from '../read/source.ts';
import { type Change, findChanges } from './changes.ts';
import { type Draft, isSound, type RowProblem } from './draft.ts';
import { createInput, updateInput, withoutDefaults } from './inputs.ts';
import { FOREIGN_IDS, type Match, matchRecords } from './match-records.ts';
import type { Plan } from './plan.ts';
import { RowsByRecord } from './rows-by-record.ts';
import { Spool } from './spool.ts';
import { writeEach } from './write-each.ts';

export const BATCH_SIZE = 500;

/** What became of a row, unless its draft has problems. `changes` is undefined for a new record. */
export interface Outcome extends Match {
  readonly changes: readonly Change[] | undefined;
}

/** Writes the rows of one file in one transaction. */
export class FileLoader {
  readonly rows = new RowsByRecord();
  /** Those of `rows` that made a new record. */
  readonly created = new RowsByRecord();
  private readonly links: Spool<PendingLink>;

  constructor(
    private readonly session: Session,
    private readonly plan: Plan,
    scratchFile: string,
    /** Rows that an earlier attempt found to refer to nothing. */
    private readonly excluded: ReadonlyMap<number, RowProblem>,
  ) {
    this.links = new Spool(scratchFile);
  }

  /** One outcome for each row, in order. */
  async load(rows: readonly Row[]): Promise<Outcome[]> {
    const drafts = rows.map((row) => this.read(row));
    const matches = await matchRecords(this.session, this.plan, drafts.filter(isSound));
    this.rejectRepeats(matches);
    const outcomes = new Map<Draft, Outcome>();
    for (const match of matches) {
      const { draft, record } = match;
      if (!isSound(draft)) continue;
      const changes = record && (await findChanges(this.session, this.plan.type, draft.input, record));
      if (record && changes?.length === 0) this.rows.set(Number(record.id), draft.row.number);
      outcomes.set(draft, { ...match, changes });
    }
    // Updates go first, as they may free a unique value that a new record takes.
    await this.update([...outcomes.values()].filter(({ changes }) => changes?.length));
    await this.create([...outcomes.values()].filter(({ changes }) => !changes));
    return drafts.map(
      (draft) => outcomes.get(draft) ?? { draft, key: undefined, record: undefined, changes: undefined },
    );
  }

  /** Stores the references that had to wait for later rows, and reports those that still lead nowhere. */
  async link(reject: (link: PendingLink, problem: RowProblem) => void): Promise<void> {
    for await (const batch of this.links.batches(BATCH_SIZE)) {
      await writeEach(batch, {
        write: (links) => this.session.link(this.plan.type, links),
        reject: (link, { message }) => reject(link, { column: this.plan.columns.nameOf(link.path), message }),
      });
    }
  }

  private read(row: Row): Draft {
    const draft = this.plan.reader.read(row);
    const problem = this.excluded.get(row.number);
    if (problem) draft.problems.push(problem);
    return draft;
  }

  /** Otherwise the later of two rows for one record would silently win. */
  private rejectRepeats(matches: readonly Match[]): void {
    const { type, columns } = this.plan;
    const seen = new Map<string, number>();
    for (const { draft, key, record } of matches.filter(({ draft }) => isSound(draft))) {
      const id = record?.id ?? draft.identity.id;
      const [byId, byKey] = [
        id !== undefined && `id ${id}`,
        key !== undefined && `${type.key?.name} ${quote(key)}`,
      ];
      const marks = [byId, byKey && `key ${key}`].filter((mark) => mark !== false);
      const earlier =
        marks.map((mark) => seen.get(mark)).find(Boolean) ?? (record && this.rows.get(Number(record.id)));
      if (earlier) {
        const column = columns.nameOf(byKey ? (type.key?.path ?? '') : 'id');
        draft.problems.push({
          column,
          message: `Row ${earlier} is also the ${type.name} with the ${byKey || byId}.`,
        });
      } else for (const mark of marks) seen.set(mark, draft.row.number);
    }
  }

  private update(outcomes: readonly Outcome[]): Promise<void> {
    return this.write(outcomes, (batch, options) => {
      const updates = batch.map(({ record, changes = [] }) => ({
        id: String(record?.id),
        input: updateInput(changes),
      }));
      return this.session.updateEach(this.plan.type, updates, options);
    });
  }

  private create(outcomes: readonly Outcome[]): Promise<void> {
    const { type } = this.plan;
    return this.write(outcomes, (batch, options) => {
      const inputs = batch.map(({ draft }) => {
        const input = createInput(type, draft.input);
        return draft.identity.version === undefined ? input : withoutDefaults(type, input);
      });
      const identities = batch.map(({ draft: { identity } }) =>
        Object.keys(identity).length > 0 ? identity : undefined,
      );
      return this.session.createMany(
        type,
        inputs,
        identities.some(Boolean) ? { ...options, identities } : options,
      );
    });
  }

  private write(
    outcomes: readonly Outcome[],
    call: (batch: readonly Outcome[], options: WriteOptions) => Promise<number[]>,
  ) {
    return writeEach(outcomes, {
      write: async (batch) => {
        const links: PendingLink[] = [];
        const ids = await call(batch, { defer: (link) => links.push(link) });
        for (const link of links) this.links.add(link);
        for (const [at, { draft, record }] of batch.entries()) {
          this.rows.set(ids[at] as number, draft.row.number);
          if (!record) this.created.set(ids[at] as number, draft.row.number);
        }
      },
      reject: ({ draft }, problem) => draft.problems.push(this.locate(draft, problem)),
    });
  }

  private locate(draft: Draft, { path, message }: InputProblem): RowProblem {
    const column = this.plan.columns.nameOf(path);
    if (path === 'id') return { column, value: draft.identity.id, message: `${message} ${FOREIGN_IDS}` };
    if (column === undefined) return { message: path ? `${path}: ${message}` : message };
    return { column, value: valueAt(draft.input, path.split('.')), message };
  }
}
