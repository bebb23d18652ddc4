import { Prisma } from './database.js';

/** A worker that has not reported for this long is taken for dead. */
export const SILENCE_SECONDS = 10;

/** A live worker's `seen_at` is later than this. The clock is the database's, which all machines share. */
export const ALIVE_SINCE = Prisma.sql`(now() - make_interval(secs => ${SILENCE_SECONDS}))`;
