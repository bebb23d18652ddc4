import { IDLE_MS, type Database, type Transaction } from '../database.js';

export const LEDGER_LOCK = 0x686f706c;

const lastChanges = new WeakMap<Database, Promise<unknown>>();

/**
 * Every change to the state of a run or an experiment goes through here, one at a time. Experiments share runs in any
 * pattern, so row locks would deadlock; a change takes milliseconds, and a run far longer. One that pauses for `idleMs` is
 * undone, since it holds up all others.
 */
export function inLedger<T>(db: Database, change: (tx: Transaction) => Promise<T>, idleMs = IDLE_MS): Promise<T> {
  const locked = async (tx: Transaction): Promise<T> => {
    // A connection keeps its plans for foreign keys. One made while a table was small would scan it for every new row.
    await tx.$executeRaw`
      SELECT pg_advisory_xact_lock(${LEDGER_LOCK}), set_config('enable_seqscan', 'off', true),
        set_config('idle_in_transaction_session_timeout', ${String(idleMs)}, true)`;
    return change(tx);
  };
  // Within a process the changes wait here, where they hold no connection that a reader or a worker's report needs.
  const outcome = (lastChanges.get(db) ?? Promise.resolve()).then(() => db.$transaction(locked));
  lastChanges.set(
    db,
    outcome.catch(() => undefined),
  );
  return outcome;
}
