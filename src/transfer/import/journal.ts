import { quote } from '../../errors/wording.ts';
import { describeProblem, describeRowProblem, isSound, type RowProblem } from './draft.ts';
import { BATCH_SIZE, type Outcome } from './file-loader.ts';
import type { Plan } from './plan.ts';
import { type Rejection, saveRejections } from './rejections.ts';
import { Spool } from './spool.ts';

/** An import that must be all or nothing stops looking once it has this many. */
export const ENOUGH_PROBLEMS = 100;

export type Counts = Record<'created' | 'updated' | 'unchanged' | 'rejected', number>;

/** What one attempt did with the rows of a file. It is kept aside because a transaction may run again. */
export class Journal {
  readonly counts: Counts = { created: 0, updated: 0, unchanged: 0, rejected: 0 };
  /** The first problems, in words. */
  readonly problems: string[] = [];
  private readonly rejections: Spool<Rejection>;
  private readonly differences: Spool<string>;

  constructor(
    private readonly plan: Plan,
    scratchFile: string,
    private readonly keepsDifferences: boolean,
  ) {
    this.rejections = new Spool(`${scratchFile}.rejections`);
    this.differences = new Spool(`${scratchFile}.differences`);
  }

  add(outcome: Outcome): void {
    const { draft, changes } = outcome;
    if (isSound(draft)) {
      const result = changes ? (changes.length > 0 ? 'updated' : 'unchanged') : 'created';
      this.counts[result]++;
      if (this.keepsDifferences && result !== 'unchanged') this.differences.add(this.describe(outcome));
      return;
    }
    this.counts.rejected++;
    for (const problem of draft.problems) this.addProblem(draft.row.number, problem);
    const { names, values } = draft.row;
    const cause = draft.problems.map(describeProblem).join(' ');
    this.rejections.add({ names: this.plan.source.isTable ? undefined : names, values, cause });
  }

  addProblem(row: number, problem: RowProblem): void {
    if (this.problems.length < ENOUGH_PROBLEMS) this.problems.push(describeRowProblem(row, problem));
  }

  async *differenceLines(): AsyncGenerator<string> {
    for await (const batch of this.differences.batches(BATCH_SIZE)) yield batch.join('');
  }

  saveRejections(path: string): Promise<void> {
    return saveRejections(this.rejections.batches(BATCH_SIZE), this.plan.source, path);
  }

  private describe({ draft, key, record, changes }: Outcome): string {
    const { type } = this.plan;
    const id = record?.id ?? draft.identity.id;
    const name = [type.name, key === undefined ? id : quote(key)]
      .filter((part) => part !== undefined)
      .join(' ');
    const lines = (changes ?? []).map(
      ({ path, from, to }) => `  ${path}: ${JSON.stringify(from)} -> ${JSON.stringify(to)}\n`,
    );
    return `Row ${draft.row.number}: ${changes ? 'changed' : 'new'} ${name}\n${lines.join('')}`;
  }
}
