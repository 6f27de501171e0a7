import type { GraphQLSchema } from 'graphql';
import type { DataLayer } from '../data/session.ts';
import type { Generation, Lease } from '../server/host.ts';
import type { BoundCatalog } from '../store/catalog/bound-catalog.ts';
import { unavailable } from '../store/failures.ts';
import type { Edition } from './candidates.ts';

/** How long a rewrite, or closing, waits for running operations. The catalog fences any that outlast it. */
const PATIENCE_MS = 5000;

export interface Parts {
  readonly editions: readonly Edition[];
  readonly schema: GraphQLSchema;
  readonly catalog: BoundCatalog;
  readonly data: DataLayer;
}

interface Live extends Parts {
  readonly generation: Generation;
  readonly retirement: AbortController;
  leases: number;
}

/** The current generation, and the earlier ones that some operation still uses. */
export class Generations {
  private latest: Live | undefined;
  private readonly live = new Set<Live>();
  private gate: Promise<void> | undefined;
  private closed = false;
  /** Operations that hold a lease while they wait for a reload, which therefore cannot wait for them. */
  private parked = 0;
  private onQuiet: (() => void) | undefined;

  /** `onEnded` is called when a generation has been replaced and its last lease released. */
  constructor(private readonly onEnded: () => void) {}

  get current(): Parts | undefined {
    return this.latest;
  }

  get inUse(): Parts[] {
    return [...this.live];
  }

  acquire(): Lease | Promise<Lease> {
    if (this.gate) return this.gate.then(() => this.acquire());
    const live = this.latest;
    if (!live || this.closed) throw unavailable('The gateway is closed.');
    live.leases++;
    let held = true;
    return {
      generation: live.generation,
      release: () => {
        if (!held) return;
        held = false;
        live.leases--;
        if (live !== this.latest) this.endIfUnused(live);
        this.onQuiet?.();
      },
    };
  }

  install(parts: Parts): void {
    const { schema, catalog, data } = parts;
    const retirement = new AbortController();
    const openSession: DataLayer['openSession'] = (caller, options) => data.openSession(caller, options);
    const generation = { model: catalog.binding.model, schema, retired: retirement.signal, openSession };
    const replaced = this.latest;
    this.latest = { ...parts, generation, retirement, leases: 0 };
    this.live.add(this.latest);
    replaced?.retirement.abort(unavailable('The plugins have changed. Subscribe again.'));
    if (replaced) this.endIfUnused(replaced);
  }

  /** Runs `work` once running operations have ended, and holds new ones back until it has. */
  async alone<T>(work: () => Promise<T>): Promise<T> {
    let open = () => {};
    this.gate = new Promise((resolve) => {
      open = resolve;
    });
    try {
      await this.quiet();
      return await work();
    } finally {
      this.gate = undefined;
      open();
    }
  }

  async park<T>(wait: () => Promise<T>): Promise<T> {
    this.parked++;
    this.onQuiet?.();
    try {
      return await wait();
    } finally {
      this.parked--;
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    this.latest?.retirement.abort(unavailable('The gateway is shutting down. Subscribe again.'));
    await this.quiet();
    this.live.clear();
  }

  private endIfUnused(live: Live): void {
    if (live.leases === 0 && this.live.delete(live)) this.onEnded();
  }

  private quiet(): Promise<void> {
    return new Promise((resolve) => {
      const finish = () => {
        clearTimeout(timer);
        this.onQuiet = undefined;
        resolve();
      };
      const timer = setTimeout(finish, PATIENCE_MS);
      this.onQuiet = () => {
        if ([...this.live].reduce((sum, { leases }) => sum + leases, 0) <= this.parked) finish();
      };
      this.onQuiet();
    });
  }
}
