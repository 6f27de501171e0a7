import type { Caller } from '../context.ts';
import type { AggregateOptions, FindOptions, FoundPage, Group, VersionCheck } from '../data-client.ts';
import type { Order, Where } from './filters.ts';
import type { CreateInput, LookUp, UpdateInput } from './inputs.ts';
import type { InterfaceName, TypeName } from './members.ts';
import type { PickedRecord, ValidPath, WholeRecord } from './records.ts';

/** The names in view are offered, and any other is taken on trust. */
type Name<W> = TypeName<W> | InterfaceName<W> | (string & {});

interface Select<W, N, P> {
  readonly select?: readonly P[] & readonly NoInfer<ValidPath<W, N, P>>[];
}

interface Find<W, N, P> extends Select<W, N, P>, Pick<FindOptions, 'first' | 'after' | 'offset'> {
  readonly where?: Where<W, N>;
  readonly orderBy?: readonly Order<W, N>[];
}

type Found<W, N, P> = string extends P ? WholeRecord<W, N> : PickedRecord<W, N, P>;

type Aggregate<W, N> = Omit<AggregateOptions, 'where'> & { readonly where?: Where<W, N> };
type Target<W, N> = { readonly where: Where<W, N> } | { readonly all: true };

/** `DataClient`, with the names and values of the plugins in view. */
export interface TypedClient<W> {
  /** One record, by `{ id }` or by one unique field. */
  get<N extends Name<W>, P extends string = string>(
    type: N,
    by: LookUp<W, NoInfer<N>>,
    options?: Select<W, NoInfer<N>, P>,
  ): Promise<Found<W, N, P> | null>;
  /** The records of one page. */
  find<N extends Name<W>, P extends string = string>(
    type: N,
    options?: Find<W, NoInfer<N>, P>,
  ): Promise<Found<W, N, P>[]>;
  /** As `find`, with the cursor for the next page. */
  page<N extends Name<W>, P extends string = string>(
    type: N,
    options?: Find<W, NoInfer<N>, P>,
  ): Promise<FoundPage<Found<W, N, P>>>;
  count<N extends Name<W>>(type: N, where?: Where<W, NoInfer<N>>): Promise<number>;
  aggregate<N extends Name<W>>(type: N, options?: Aggregate<W, NoInfer<N>>): Promise<Group[]>;
  create<N extends Name<W>>(type: N, input: CreateInput<W, NoInfer<N>>): Promise<WholeRecord<W, N>>;
  createMany<N extends Name<W>>(
    type: N,
    inputs: readonly CreateInput<W, NoInfer<N>>[],
  ): Promise<WholeRecord<W, N>[]>;
  upsertMany<N extends Name<W>>(
    type: N,
    inputs: readonly CreateInput<W, NoInfer<N>>[],
  ): Promise<WholeRecord<W, N>[]>;
  update<N extends Name<W>>(
    type: N,
    id: string,
    input: UpdateInput<W, NoInfer<N>>,
    options?: VersionCheck,
  ): Promise<WholeRecord<W, N>>;
  updateMany<N extends Name<W>>(
    type: N,
    target: Target<W, NoInfer<N>>,
    input: UpdateInput<W, NoInfer<N>>,
  ): Promise<number>;
  delete(type: Name<W>, id: string, options?: VersionCheck): Promise<void>;
  deleteMany<N extends Name<W>>(type: N, target: Target<W, NoInfer<N>>): Promise<number>;
  /** All of `work`'s writes or none. It may run again after a deadlock. */
  transaction<T>(work: (data: TypedClient<W>) => Promise<T>): Promise<T>;
  /** The same client with no access rules. */
  asSystem(): TypedClient<W>;
  /** The same client under the rules for another caller. */
  as(caller: Partial<Caller>): TypedClient<W>;
}

export interface TypedContext<W> {
  readonly caller: Caller;
  /** Acts as the caller, and in a hook inside the same transaction. */
  readonly data: TypedClient<W>;
}
