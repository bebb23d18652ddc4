import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database.js';
import type { Worker } from '../../platform/generated/client.js';
import { ALIVE_SINCE } from '../../platform/liveness.js';
import { pageOf, type Page } from '../common/shapes.js';
import type { WorkerInfo, WorkerQuery } from './shapes.js';

@Injectable()
export class WorkersService {
  constructor(private readonly db: Database) {}

  async list({ limit, cursor }: WorkerQuery): Promise<Page<WorkerInfo>> {
    const rows = await this.db.$queryRaw<(Worker & { running: number })[]>`
      SELECT id, host, pid, threads, engine_version AS "engineVersion", plugins,
        (SELECT count(*)::int FROM runs WHERE status = 'running' AND worker_id = workers.id) AS running,
        started_at AS "startedAt", seen_at AS "seenAt"
      FROM workers
      WHERE seen_at > ${ALIVE_SINCE} AND coalesce(id > ${cursor ?? null}::uuid, true)
      ORDER BY id LIMIT ${limit + 1}`;
    return pageOf(
      rows,
      limit,
      ({ id }) => id,
      (row) => ({ ...row, startedAt: row.startedAt.toISOString(), seenAt: row.seenAt.toISOString() }),
    );
  }
}
