import { join } from 'node:path';
import type { Session } from '../../data/session.ts';
import type { EntityType } from '../../model/model.ts';
import { batchSize } from '../batch-size.ts';
import { findDependants } from './dependants.ts';
import type { RowProblem } from './draft.ts';
import { BATCH_SIZE, FileLoader } from './file-loader.ts';
import { ENOUGH_PROBLEMS, Journal } from './journal.ts';
import type { ImportOptions } from './options.ts';
import type { Plan } from './plan.ts';

/** A file, with what has been learnt about it that outlasts a rollback. */
export interface Job {
  readonly plan: Plan;
  /** Rows whose references lead nowhere, which shows only after they have been written. */
  readonly excluded: Map<number, RowProblem>;
}

interface Part<J extends Job> {
  readonly job: J;
  readonly loader: FileLoader;
  readonly journal: Journal;
}

/** One try at writing all the files, inside one transaction. */
export class Attempt<J extends Job> {
  readonly parts: readonly Part<J>[];

  constructor(
    private readonly session: Session,
    jobs: readonly J[],
    private readonly options: ImportOptions,
    scratchFolder: string,
  ) {
    this.parts = jobs.map((job, index) => {
      const scratchFile = join(scratchFolder, String(index));
      const loader = new FileLoader(session, job.plan, scratchFile, job.excluded);
      return { job, loader, journal: new Journal(job.plan, scratchFile, options.dryRun ?? false) };
    });
  }

  /** Only what is `complete` may be committed. `again` asks for another attempt, without the rows now excluded. */
  async run(onProgress: (rows: number) => void): Promise<'complete' | 'invalid' | 'again'> {
    let done = 0;
    for (const { job, loader, journal } of this.parts) {
      for await (const rows of inBatches(job.plan)) {
        for (const outcome of await loader.load(rows)) journal.add(outcome);
        done += rows.length;
        onProgress(done);
        if (!this.options.skipInvalid && journal.problems.length >= ENOUGH_PROBLEMS) return 'invalid';
      }
    }
    // References to rejected rows would only add problems that are not their own.
    if (!this.options.skipInvalid && this.parts.some(({ journal }) => journal.counts.rejected > 0))
      return 'invalid';
    let isLinked = true;
    for (const part of this.parts) isLinked = (await this.link(part)) && isLinked;
    if (isLinked) return 'complete';
    return this.options.skipInvalid ? 'again' : 'invalid';
  }

  private async link(part: Part<J>): Promise<boolean> {
    let isLinked = true;
    const doomed: number[] = [];
    await part.loader.link(({ record }, problem) => {
      isLinked = false;
      if (this.exclude(part, record, problem)) doomed.push(record);
    });
    if (this.options.skipInvalid) await this.excludeDependants(part.job.plan.type, doomed);
    return isLinked;
  }

  /** Says whether the record will not exist without its row. */
  private exclude({ job, loader, journal }: Part<J>, record: number, problem: RowProblem): boolean {
    const row = loader.rows.get(record);
    if (row === undefined || job.excluded.has(row)) return false;
    journal.addProblem(row, problem);
    if (this.options.skipInvalid) job.excluded.set(row, problem);
    return loader.created.get(record) !== undefined;
  }

  /** Further attempts would find these too, but a chain of references would take one attempt for each step. */
  private async excludeDependants(type: EntityType, ids: readonly number[]): Promise<void> {
    const waves = [{ type, ids }];
    for (const wave of waves) {
      const next = new Map<EntityType, number[]>();
      for await (const { field, id } of findDependants(this.session, wave.type, wave.ids)) {
        const part = this.parts.find(({ loader }) => loader.rows.get(id) !== undefined);
        const message = `The ${wave.type.name} that it refers to is in a rejected row.`;
        if (!part || !this.exclude(part, id, { column: part.job.plan.columns.nameOf(field.path), message }))
          continue;
        if (!next.get(field.owner)?.push(id)) next.set(field.owner, [id]);
      }
      for (const [type, ids] of next) waves.push({ type, ids });
    }
  }
}

async function* inBatches({ source, columns }: Plan) {
  const size = batchSize({ rows: BATCH_SIZE, cells: 100_000 }, columns.all().length);
  const waiting = [];
  for await (const rows of source.rows()) {
    waiting.push(...rows);
    while (waiting.length >= size) yield waiting.splice(0, size);
  }
  if (waiting.length > 0) yield waiting;
}
