import {
  type ExecutionResult,
  type FieldNode,
  type GraphQLError,
  locatedError,
  type ResponsePath,
  responsePathAsArray,
} from 'graphql';
import { limitExceeded } from '../../data/budget.ts';
import { MOST_LOCATIONS } from '../errors.ts';

export type Holder = Record<string | number, unknown>;

/** Where a value goes in the response. Resolvers see it as `info.path`. */
export interface Place extends ResponsePath {
  readonly prev: Place | undefined;
  readonly holder: Holder;
  readonly nullable: boolean;
  isNulled: boolean;
}

const MOST_ERRORS = 1000;
/** What a value that is still loading is taken to cost, so that the number of them is bounded too. */
const PENDING_BYTES = 128;
/** The same for an error, which takes far longer to make than a value. */
const ERROR_BYTES = 512;

/**
 * A response as it fills. Objects are in place from the start and late values are written into them, so that
 * nothing waits on its children: there is one promise for each value that loads, and none for its parents.
 */
export class Draft {
  private errors: GraphQLError[] | undefined;
  private errorsLeftOut = 0;
  private pending = 0;
  private bytes = 0;
  private onSettled: (() => void) | undefined;
  private isHalted = false;

  constructor(
    private data: Holder | null,
    private readonly mostBytes: number,
    private readonly tooLarge: () => GraphQLError,
  ) {}

  /** Whether an error has removed this place from the response, so that work under it can stop. */
  isLost(place: Place | undefined): boolean {
    if (!this.errors) return false;
    for (let at = place; at; at = at.prev) if (at.isNulled) return true;
    return this.data === null;
  }

  /** Nulls the nearest place that may be null. */
  fail(place: Place, nodes: readonly FieldNode[], error: unknown): void {
    if (this.isLost(place)) return;
    this.errors ??= [];
    if (this.errors.length < MOST_ERRORS)
      this.errors.push(locatedError(error, nodes.slice(0, MOST_LOCATIONS), responsePathAsArray(place)));
    else this.errorsLeftOut++;
    let at: Place | undefined = place;
    while (at && !at.nullable) at = at.prev;
    if (!at) this.data = null;
    else {
      at.isNulled = true;
      at.holder[at.key] = null;
    }
    this.spend(ERROR_BYTES);
  }

  /** Gives up the whole response, and waits for nothing more. */
  halt(error: GraphQLError): void {
    if (this.isHalted) return;
    this.isHalted = true;
    this.data = null;
    this.errors = [error];
    this.errorsLeftOut = 0;
    this.onSettled?.();
  }

  spend(bytes: number): void {
    this.bytes += bytes;
    if (this.bytes > this.mostBytes && !this.isHalted) this.halt(this.tooLarge());
  }

  /** `use` and `fail` must not throw. */
  await<T>(promise: PromiseLike<T>, use: (value: T) => void, fail: (error: unknown) => void): void {
    this.pending++;
    this.spend(PENDING_BYTES);
    Promise.resolve(promise).then(
      (value) => this.resume(use, value),
      (error: unknown) => this.resume(fail, error),
    );
  }

  /** Resolves once no value is loading. */
  settled(): Promise<void> | undefined {
    if (this.pending === 0 || this.isHalted) return undefined;
    return new Promise((resolve) => {
      this.onSettled = resolve;
    });
  }

  result(): ExecutionResult {
    const { data, errors, errorsLeftOut } = this;
    if (!errors) return { data };
    const note = errorsLeftOut > 0 ? [limitExceeded(`${errorsLeftOut} more errors are left out.`)] : [];
    return { errors: [...errors, ...note], data };
  }

  private resume<T>(next: (outcome: T) => void, outcome: T): void {
    this.bytes -= PENDING_BYTES;
    next(outcome);
    if (--this.pending === 0) this.onSettled?.();
  }
}
