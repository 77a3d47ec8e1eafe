import { KernelError } from '../../native/errors.js';
import type { KernelNode } from '../../native/node.js';

/** How drivers say that they have no such thing, or not on this pad, input or queue. */
const NOT_APPLICABLE = new Set(['ENOTTY', 'EINVAL', 'ENODATA', 'ENOENT', 'EOPNOTSUPP', 'ENOTSUP', 'ENOSYS']);

/** A run of reads on one node, in which one that fails does not cost the others. */
export class Inquiry {
  /** The first real failure, or the one that says that the node is gone. */
  fault: KernelError | null = null;

  constructor(readonly node: KernelNode) {}

  /** The answer, or the error for a caller that gives errnos a meaning of its own. */
  async orError<Value>(call: Promise<Value>): Promise<Value | KernelError> {
    try {
      return await call;
    } catch (error) {
      if (!(error instanceof KernelError)) throw error;
      if (error.errno === 'ENODEV') this.fault = error;
      return error;
    }
  }

  async orNull<Value>(call: Promise<Value>): Promise<Value | null> {
    const answer = await this.orError(call);
    if (!(answer instanceof KernelError)) return answer;
    if (!NOT_APPLICABLE.has(answer.errno)) this.fault ??= answer;
    return null;
  }

  async list<Item>(call: Promise<Item[]>, limit: number): Promise<Item[]> {
    return ((await this.orNull(call)) ?? []).slice(0, limit);
  }
}
