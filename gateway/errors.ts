import { GraphQLError } from 'graphql';
import type { UserError } from '../core/steps/step.js';

/** An error that is meant for the client. Every other kind is logged and masked. */
export class ApiError extends GraphQLError {
  constructor(
    readonly code: string,
    message: string,
    readonly status?: number,
  ) {
    super(message, { extensions: { code, ...(status && { http: { status } }) } });
  }
}

export const internalError = (): ApiError =>
  new ApiError('INTERNAL_SERVER_ERROR', 'Something went wrong in the gateway. Its log says what.', 500);

/** Ends a mutation with `userErrors`, before it has changed anything. */
export class Refusal extends Error {
  readonly errors: UserError[];

  constructor(errors: UserError[]);
  constructor(code: string, message: string);
  constructor(cause: string | UserError[], message = '') {
    const errors = typeof cause === 'string' ? [{ code: cause, message }] : cause;
    super(errors.map((error) => error.message).join(' '));
    this.errors = errors;
  }
}
