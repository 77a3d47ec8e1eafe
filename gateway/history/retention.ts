import type { ChangeLog } from '../log/change-log.js';

/** Moves the horizon first, so that no reader takes what is half removed for whole. */
export async function applyRetention(changeLog: ChangeLog, retentionMs: number): Promise<void> {
  const horizonAt = Date.now() - retentionMs;
  const horizon = await changeLog.store.cursorBefore(horizonAt);
  await changeLog.write(({ head }) => {
    if (horizon > head.horizon)
      Object.assign(head, { horizon, horizonAt: Math.max(horizonAt, head.horizonAt) });
  });
  if (changeLog.state.head.horizon > 0) await changeLog.store.prune();
}
