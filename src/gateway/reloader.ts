import type { DataLayer } from '../data/session.ts';
import type { PluginInfo } from '../schema/context.ts';
import { BoundCatalog } from '../store/catalog/bound-catalog.ts';
import { commitPlan, StalePlan } from '../store/catalog/commit.ts';
import type { Binding } from '../store/catalog/entries.ts';
import { type Change, explainPlan } from '../store/catalog/evolution/explain.ts';
import { findRestrictions } from '../store/catalog/restrictions.ts';
import { readSeeded } from '../store/catalog/seeds.ts';
import { readEntries, readRevision } from '../store/catalog/tables.ts';
import type { Database } from '../store/database.ts';
import { unavailable } from '../store/failures.ts';
import { type Candidate, type Edition, type PluginSource, StoredPlugins } from './candidates.ts';
import { Disposal } from './disposal.ts';
import type { Draft, Setting } from './draft.ts';
import { Generations, type Parts } from './generations.ts';
import type { Journal } from './journal.ts';
import { seedPlugin } from './seed.ts';
import { settle } from './settle.ts';
import { withRestrictions } from './status.ts';

const MOST_ATTEMPTS = 20;

export interface ReloaderOptions {
  readonly source: PluginSource;
  readonly database: Database;
  readonly federation: boolean;
  readonly seed: boolean;
  readonly journal: Journal;
  openData(catalog: BoundCatalog, database: Database): DataLayer;
}

/** Brings the plugins, the stored catalog and the served generation into line, one change at a time. */
export class Reloader {
  readonly generations = new Generations(() => void this.dispose());
  readonly stored = new StoredPlugins();
  private readonly disposal: Disposal;
  private found: readonly Candidate[] = [];
  /** The candidates from which the current generation was chosen. */
  private considered: readonly Candidate[] = [];
  private infos: readonly PluginInfo[] = [];
  private seedFailures = new Map<string, string>();
  /** The revision whose stored plugins have been taken up. */
  private followed = -1;
  private queue: Promise<unknown> = Promise.resolve();
  private waiting: Promise<void> | undefined;
  private closed = false;

  constructor(private readonly options: ReloaderOptions) {
    this.disposal = new Disposal((error, plugin) =>
      options.journal.failure(error, `${plugin}: dispose failed`),
    );
  }

  get candidates(): Candidate[] {
    return [...this.found, ...this.stored.list()];
  }

  plugins(): PluginInfo[] {
    const infos = this.infos.map((info) => {
      const failure = this.seedFailures.get(info.name);
      return failure && info.loaded
        ? { ...info, problems: [...info.problems, `${info.source}: ${failure}`] }
        : info;
    });
    return withRestrictions(infos, this.generations.current?.catalog.restrictions.values() ?? []);
  }

  /** Calls that come before it has started share one build. */
  reload(): Promise<void> {
    this.waiting ??= this.inTurn(async () => {
      this.waiting = undefined;
      this.found = await this.options.source.load();
      // A plugin with a problem is tried again, since the records in its way may have been mended.
      const idle = this.generations.current && this.plugins().every(({ problems }) => !problems.length);
      await (idle ? this.catchUp() : this.rebuild());
    });
    return this.waiting;
  }

  /** Takes up what other processes have done to the catalog. */
  async follow(): Promise<void> {
    if ((await readRevision(this.options.database)) !== this.followed)
      await this.inTurn(() => this.catchUp());
  }

  inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.queue.then(async () => {
      if (this.closed) throw unavailable('The gateway is closed.');
      try {
        return await work();
      } finally {
        this.options.journal.problems(this.plugins());
        void this.dispose();
      }
    });
    this.queue = result.catch(() => {});
    return result;
  }

  /** Runs `work` on the catalog as it is now, and again if another process gets in before it commits. */
  async onCurrentCatalog<T>(work: (setting: Setting) => Promise<T>): Promise<T> {
    const { database, federation } = this.options;
    for (let attempts = 0; attempts < MOST_ATTEMPTS; attempts++) {
      const entries = await readEntries(database);
      this.stored.update(entries);
      try {
        return await work({
          database,
          entries,
          federation,
          previous: this.generations.current?.catalog.binding,
        });
      } catch (error) {
        if (!(error instanceof StalePlan)) throw error;
      }
    }
    throw unavailable('Other processes keep changing the plugins. Try again.');
  }

  /** Commits a draft and serves it. */
  async install(draft: Draft, infos: readonly PluginInfo[]): Promise<Change[]> {
    const { generations } = this;
    const { database, openData, journal } = this.options;
    const serve = async () => {
      const { plan, entries } = await commitPlan(database, draft.plan);
      for (const { catalog } of generations.inUse) catalog.observe(entries);
      if (!isServed(draft.editions, plan.binding, generations.current)) {
        const catalog = new BoundCatalog(plan.binding, entries);
        generations.install({
          editions: draft.editions,
          schema: draft.schema,
          catalog,
          data: openData(catalog, database),
        });
      }
      this.stored.update(entries);
      [this.infos, this.considered, this.followed] = [infos, this.candidates, entries.revision];
      return explainPlan(plan);
    };
    const disrupts = generations.inUse.some(({ catalog }) =>
      [...findRestrictions(catalog.binding, draft.plan.after).keys()].some(
        (type) => !catalog.restrictions.has(type),
      ),
    );
    const changes = await (disrupts ? generations.alone(serve) : serve());
    journal.changes(changes);
    if (this.options.seed) await this.seed();
    return changes;
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.queue;
    await this.generations.close();
    await this.disposal.keepOnly([]);
  }

  private rebuild(): Promise<void> {
    return this.onCurrentCatalog(async (setting) => {
      const { draft, plugins } = await settle(this.candidates, this.generations.current?.editions, setting);
      await this.install(draft, plugins);
    });
  }

  private async catchUp(): Promise<void> {
    const entries = await readEntries(this.options.database);
    this.stored.update(entries);
    if (!areSame(this.considered, this.candidates)) return this.rebuild();
    for (const { catalog } of this.generations.inUse) catalog.observe(entries);
    this.followed = entries.revision;
  }

  private async seed(): Promise<void> {
    const { database, openData } = this.options;
    const { catalog, editions } = this.generations.current as Parts;
    const seeded = await readSeeded(database);
    this.seedFailures = new Map();
    for (const { name } of catalog.binding.model.plugins) {
      const definition = editions.find((edition) => edition.definition.name === name)?.definition;
      if (!definition?.seed || seeded.has(name)) continue;
      await seedPlugin(definition, database, (claiming) => openData(catalog, claiming)).catch(
        (error: unknown) => {
          this.seedFailures.set(name, `its seed failed: ${(error as Error)?.message ?? error}`);
        },
      );
    }
  }

  private dispose(): Promise<unknown> {
    const editions = this.generations.inUse.flatMap((parts) => parts.editions);
    return this.disposal.keepOnly([...editions, ...this.found].flatMap(({ definition }) => definition ?? []));
  }
}

function areSame(a: readonly Partial<Edition>[], b: readonly Partial<Edition>[]): boolean {
  return (
    a.length === b.length &&
    a.every(({ source, definition }, at) => source === b[at]?.source && definition === b[at]?.definition)
  );
}

/** A generation that nothing would change stays, and so do its caches and subscriptions. */
function isServed(editions: readonly Edition[], binding: Binding, current: Parts | undefined): boolean {
  const ids = ({ types, attributes }: Binding) => String([...types.values(), ...attributes.values()]);
  return (
    current !== undefined &&
    areSame(editions, current.editions) &&
    ids(binding) === ids(current.catalog.binding)
  );
}
