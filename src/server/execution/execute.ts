import { defaultFieldResolver, type ExecutionResult, locatedError, OperationTypeNode } from 'graphql';
import { limitExceeded } from '../../data/budget.ts';
import { AttriumError } from '../../errors/attrium-error.ts';
import { outOfTime } from '../../store/failures.ts';
import type { Limits } from '../limits.ts';
import { Draft, type Holder } from './draft.ts';
import { Execution, type Inputs, placeOf } from './execution.ts';

/**
 * Gives the data that graphql-js's `execute` would. It exists because that one cannot be stopped when a
 * response grows too large or takes too long, and works out anew for every object what a plan holds here.
 */
export async function execute(inputs: Inputs, limits: Limits): Promise<ExecutionResult> {
  const { fields, data, draft, execution } = begin(inputs, limits);
  if (inputs.operation.kind === OperationTypeNode.MUTATION) {
    // No timer cuts a mutation short: its transaction could still commit. The data layer rolls a late one back.
    for (const field of fields) {
      if (draft.isLost(undefined)) break;
      execution.fill(field, inputs.rootValue, data, undefined);
      await draft.settled();
    }
    return draft.result();
  }
  for (const field of fields)
    if (!draft.isLost(undefined)) execution.fill(field, inputs.rootValue, data, undefined);
  const loading = draft.settled();
  if (loading) {
    const timer = setTimeout(() => draft.halt(outOfTime()), limits.timeMs);
    await loading;
    clearTimeout(timer);
  }
  return draft.result();
}

/** The events of a subscription. Each is then executed as the root value. */
export async function openEvents(inputs: Inputs, limits: Limits): Promise<AsyncIterator<unknown>> {
  const { fields, data, execution } = begin(inputs, limits);
  const [field] = fields;
  if (!field) throw new AttriumError('BAD_USER_INPUT', 'The subscription skips its only field.');
  try {
    const subscribe = field.definition.subscribe ?? defaultFieldResolver;
    const events = await execution.call(subscribe, field, undefined, placeOf(field, data, undefined));
    if (events instanceof Error) throw events;
    return (events as AsyncIterable<unknown>)[Symbol.asyncIterator]();
  } catch (error) {
    throw locatedError(error, field.nodes, [field.key]);
  }
}

function begin(inputs: Inputs, { responseBytes }: Limits) {
  const planner = inputs.operation.plannerFor(inputs.variables);
  const data: Holder = { ...planner.root.blank };
  const draft = new Draft(data, responseBytes, () => {
    const wrote = inputs.operation.kind === OperationTypeNode.MUTATION;
    const advice = wrote ? 'The writes made so far were saved. Select less.' : 'Ask for less at once.';
    return limitExceeded(`The response would be larger than the limit of ${responseBytes} bytes. ${advice}`);
  });
  return { fields: planner.root.fields, data, draft, execution: new Execution(inputs, planner, draft) };
}
