import { type TypedDocumentNode, useMutation } from 'urql';
import type { StepLineFragment } from '../generated/graphql.js';
import { adjustmentText } from '../ui/format.js';
import { notify } from '../ui/notices.js';
import { errorText } from './client.js';
import { refreshViews } from './watch-query.js';

interface Payload {
  userErrors: { message: string }[];
  steps?: StepLineFragment[];
}

interface Action<Input, Result> {
  busy: boolean;
  /** Tells the user how it went. Resolves to nothing if the gateway gave no answer. */
  run: (input: Input, done: string) => Promise<Result | undefined>;
}

function report({ userErrors, steps = [] }: Payload, done: string): void {
  if (userErrors.length > 0) return notify('bad', userErrors.map(({ message }) => message).join(' '));
  const adjustments = steps.flatMap((step) => step.adjustments.map(adjustmentText));
  notify(adjustments.length > 0 ? 'warn' : 'good', [done, ...adjustments].join(' '));
}

/** For a mutation whose field has the alias `result`. */
export function useAction<Input, Result extends Payload>(
  mutation: TypedDocumentNode<{ result: Result }, { input: Input }>,
): Action<Input, Result> {
  const [{ fetching }, send] = useMutation(mutation);
  return {
    busy: fetching,
    async run(input, done) {
      const { data, error } = await send({ input });
      if (data) report(data.result, done);
      else if (error?.networkError) notify('bad', 'No answer came. The audit log tells whether it was done.');
      else if (error) notify('bad', errorText(error));
      refreshViews();
      return data?.result;
    },
  };
}
