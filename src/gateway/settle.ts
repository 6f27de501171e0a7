import { formatProblem, type Problem } from '../definition/problem.ts';
import { SetupError } from '../errors/setup-error.ts';
import { problemsInDraft } from '../model/draft-problems.ts';
import type { PluginInfo } from '../schema/context.ts';
import { type Candidate, type Edition, fallbackName, isStored } from './candidates.ts';
import { type Attempt, attemptDraft, type Draft, type Setting } from './draft.ts';

/** The largest sound choice of editions, and what is to be said of each plugin. */
export interface Settlement {
  readonly draft: Draft;
  readonly plugins: readonly PluginInfo[];
  /** Why each candidate that is not served as it was found had to give way. */
  readonly failures: ReadonlyMap<Candidate, Attempt>;
}

/** One plugin while the choice is being made. */
interface Seat {
  readonly candidate: Candidate;
  readonly name: string;
  /** The edition to fall back on. */
  readonly lastGood: Edition | undefined;
  chosen: Edition | undefined;
  readonly problems: Problem[];
  refused?: boolean;
}

/**
 * Chooses for each plugin its newest edition, else its last good one, else none. `serving` is what the
 * process serves now. At start, a plugin that the database knows has the standing of one that is served.
 */
export async function settle(
  candidates: readonly Candidate[],
  serving: readonly Edition[] | undefined,
  setting: Setting,
): Promise<Settlement> {
  const known = candidates
    .flatMap(editionOf)
    .filter(({ definition }) => setting.entries.plugins.has(definition.name));
  const seats = takeSeats(candidates, serving ?? known);
  const attempt = (choice: (seat: Seat) => Edition | undefined) => {
    const leftOut = new Set(seats.filter((seat) => !choice(seat)).map(({ name }) => name));
    return attemptDraft(
      seats.flatMap((seat) => choice(seat) ?? []),
      { ...setting, leftOut },
    );
  };
  for (;;) {
    const { draft, problems, refused } = await attempt((seat) => seat.chosen);
    if (draft) return conclude(seats, draft);
    const loser = await giveWay(seats, problems, attempt);
    loser.refused = refused;
  }
}

function editionOf({ definition, source }: Candidate): Edition[] {
  return definition ? [{ definition, source }] : [];
}

function takeSeats(candidates: readonly Candidate[], serving: readonly Edition[]): Seat[] {
  const servedFrom = ({ source, name }: Candidate) =>
    serving.find(
      (edition) => edition.source === source && (name ?? edition.definition.name) === edition.definition.name,
    );
  const nameOf = (candidate: Candidate) => candidate.name ?? servedFrom(candidate)?.definition.name;
  return candidates.map((candidate) => {
    const { source } = candidate;
    const given = nameOf(candidate);
    const name = given ?? fallbackName(source);
    const namesakes = given ? candidates.filter((other) => nameOf(other) === given) : [];
    // A file takes over from a stored plugin; of two files, the one that is served stays.
    const holder =
      namesakes.find((other) => !isStored(other) && servedFrom(other)) ?? namesakes[0] ?? candidate;
    if (holder !== candidate) {
      const problems = [
        { plugin: name, source, message: `the name "${name}" is taken by ${holder.source}.` },
      ];
      return { candidate, name, lastGood: undefined, chosen: undefined, problems };
    }
    const lastGood = serving.find(({ definition }) => definition.name === given);
    return {
      candidate,
      name,
      lastGood,
      chosen: editionOf(candidate)[0] ?? lastGood,
      problems: [...candidate.problems],
    };
  });
}

const isChanged = (seat: Seat) => seat.chosen && seat.chosen.definition !== seat.lastGood?.definition;

type Trial = (choice: (seat: Seat) => Edition | undefined) => Promise<Attempt>;

/** Takes back one change if that mends the first problem. Otherwise leaves out the plugin that has it. */
async function giveWay(seats: readonly Seat[], problems: readonly Problem[], attempt: Trial): Promise<Seat> {
  const blamed = seats.find((seat) => seat.chosen && seat.name === problems[0]?.plugin);
  if (!blamed) throw new SetupError(problems.map(formatProblem).join(' '));
  const own = problems.filter(({ plugin }) => plugin === blamed.name);
  if (isChanged(blamed) && blamed.lastGood) return yieldTo(blamed, blamed.lastGood, own);

  const culprit = blamed.lastGood && (await findCulprit(seats, blamed, attempt));
  if (culprit) {
    const { name: plugin, candidate } = culprit;
    const blame = (problem: Problem) =>
      `it would break the plugin "${blamed.name}": ${formatProblem(problem)}`;
    return yieldTo(
      culprit,
      culprit.lastGood,
      own.map((problem) => ({ plugin, source: candidate.source, message: blame(problem) })),
    );
  }
  return yieldTo(blamed, undefined, own);
}

function yieldTo(seat: Seat, edition: Edition | undefined, problems: readonly Problem[]): Seat {
  seat.problems.push(...problems);
  seat.chosen = edition;
  return seat;
}

/** The changed plugin on whose account an unchanged one has a problem. */
async function findCulprit(seats: readonly Seat[], victim: Seat, attempt: Trial): Promise<Seat | undefined> {
  const suspects = seats.filter(isChanged);
  const mends = async (undone: readonly Seat[]) => {
    const { problems } = await attempt((seat) => (undone.includes(seat) ? seat.lastGood : seat.chosen));
    return problems.every(({ plugin }) => plugin !== victim.name);
  };
  if (suspects.length === 0 || !(await mends(suspects))) return undefined;
  for (let count = 1; count < suspects.length; count++) {
    if (await mends(suspects.slice(0, count))) return suspects[count - 1];
  }
  return suspects.at(-1);
}

function conclude(seats: readonly Seat[], draft: Draft): Settlement {
  for (const { candidate, problems } of seats) {
    const { source, draft: definition } = candidate;
    if (definition) problems.push(...problemsInDraft({ definition, source }, draft.editions));
  }
  const plugins = seats.map(({ name, candidate, chosen, problems }) => ({
    name,
    version: (chosen?.definition ?? candidate.definition ?? candidate.draft)?.version,
    source: candidate.source,
    loaded: chosen !== undefined,
    problems: problems.map(formatProblem),
  }));
  const failed = seats.filter(({ problems }) => problems.length > 0);
  const failures = new Map(
    failed.map(({ candidate, problems, refused }) => [candidate, { problems, refused }]),
  );
  return { draft, plugins, failures };
}
