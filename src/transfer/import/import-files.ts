import type { Session } from '../../data/session.ts';
import { SetupError } from '../../errors/setup-error.ts';
import { didYouMean, quote } from '../../errors/wording.ts';
import { findType } from '../find-type.ts';
import { listMessages, underHeading } from '../list-messages.ts';
import { blame, type LocalFile } from '../read/local-files.ts';
import type { Note } from '../read/source.ts';
import { withScratchFolder } from '../scratch-folder.ts';
import { Attempt, type Job } from './attempt.ts';
import { type Counts, ENOUGH_PROBLEMS, type Journal } from './journal.ts';
import type { ImportOptions } from './options.ts';
import { planImport } from './plan.ts';

export interface ImportFile extends LocalFile {
  readonly type: string;
  /** Where its rejected rows go, given the extension that suits them. */
  rejectsPath(extension: string): string;
}

export interface ImportReporter {
  readonly note: Note;
  progress(done: number, total: number): void;
  /** A dry run's new and changed rows, as lines. */
  differences(text: AsyncIterable<string>): Promise<void>;
}

export interface ImportResult extends Counts {
  readonly file: ImportFile;
  /** The first causes of rejection. */
  readonly problems: readonly string[];
  readonly rejectsPath: string | undefined;
}

interface FileJob extends Job {
  readonly file: ImportFile;
}

/** Thrown to undo a transaction in which nothing failed. */
class Rollback extends Error {}

/** Imports files in one transaction, so that they may refer to each other. A SetupError means that nothing changed. */
export async function importFiles(
  session: Session,
  files: readonly ImportFile[],
  options: ImportOptions,
  reporter: ImportReporter,
): Promise<ImportResult[]> {
  const jobs: FileJob[] = [];
  for (const file of files) {
    const note: Note = (message) => reporter.note(`${file.name}: ${message}`);
    const plan = await planImport(findType(session.model, file.type), file.path, options, note).catch(
      blame(file),
    );
    jobs.push({ file, plan, excluded: new Map() });
  }
  checkMap(jobs, options);

  return withScratchFolder(async (scratch) => {
    const { parts, results } = await write(session, jobs, options, reporter, scratch);
    if (options.dryRun)
      for (const { journal } of parts) await reporter.differences(journal.differenceLines());
    return results;
  });
}

async function write(
  session: Session,
  jobs: readonly FileJob[],
  options: ImportOptions,
  reporter: ImportReporter,
  scratch: string,
) {
  const total = jobs.reduce((sum, { plan }) => sum + plan.rowCount, 0);
  let written: { parts: Attempt<FileJob>['parts']; results: ImportResult[] } | undefined;
  const work = async (transaction: Session) => {
    const attempt = new Attempt(transaction, jobs, options, scratch);
    const outcome = await attempt.run((done) => reporter.progress(done, total));
    if (outcome === 'invalid') throw invalidRows(attempt.parts);
    if (outcome === 'again') throw new Rollback();
    // Before the commit: rows that can be neither loaded nor saved must not get lost.
    const results = await Promise.all(
      attempt.parts.map(({ job, journal }) => conclude(job, journal, options)),
    );
    written = { parts: attempt.parts, results };
    if (options.dryRun) throw new Rollback();
  };
  while (!written) {
    await session.transaction(work).catch((error) => {
      if (!(error instanceof Rollback)) throw error;
    });
  }
  return written;
}

async function conclude(
  { file, plan }: FileJob,
  journal: Journal,
  { dryRun }: ImportOptions,
): Promise<ImportResult> {
  const { counts, problems } = journal;
  const rejectsPath =
    counts.rejected > 0 && !dryRun ? file.rejectsPath(plan.source.isTable ? 'csv' : 'jsonl') : undefined;
  if (rejectsPath) await journal.saveRejections(rejectsPath);
  return { ...counts, file, problems, rejectsPath };
}

function invalidRows(parts: Attempt<FileJob>['parts']): SetupError {
  const reports = parts
    .filter(({ journal }) => journal.problems.length > 0)
    .map(({ job, journal: { problems } }) => {
      const stopped = problems.length >= ENOUGH_PROBLEMS ? ' The search stopped there.' : '';
      return underHeading(job.file.name, listMessages(problems) + stopped);
    });
  return new SetupError(`${reports.join('\n')}\nNothing was changed. --skip-invalid loads the other rows.`);
}

function checkMap(jobs: readonly Job[], { map }: ImportOptions): void {
  const namesOf = ({ plan }: Job) => plan.columns.all().map(({ name }) => name);
  for (const given of map?.keys() ?? []) {
    if (jobs.some((job) => namesOf(job).some((name) => job.plan.columns.refersTo(given, name)))) continue;
    throw new SetupError(
      `--map: there is no column ${quote(given)}.${didYouMean(given, jobs.flatMap(namesOf))}`,
    );
  }
}
