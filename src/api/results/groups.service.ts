// The query across experiments.
import { Inject, Injectable } from '@nestjs/common';
import { checkMetrics } from '../../analysis/report/outline.js';
import { metricInfos } from '../../experiment/metrics.js';
import type { ExperimentOptions } from '../../experiment/models.js';
import { Database, Prisma } from '../../platform/database.js';
import { OPTIONS } from '../common/platform.module.js';
import { pageFrom, type Page } from '../common/shapes.js';
import { estimatesOf, momentsSql, type Sample } from './estimates.js';
import { checkPath, filterSql, valueSql } from './filters.js';
import type { Group, GroupQuery } from './shapes.js';

interface GroupRow extends Sample, Pick<Group, 'engineVersion' | 'plugin' | 'scenarios'> {
  readonly values: unknown[];
}

@Injectable()
export class GroupsService {
  constructor(
    private readonly db: Database,
    @Inject(OPTIONS) private readonly options: ExperimentOptions,
  ) {}

  /** A run counts once, however many experiments have it. Engine versions and plugins never share a group. */
  async query(query: GroupQuery): Promise<Page<Group>> {
    const { where = {}, groupBy = [], metrics, experiments, owner, tag, limit, cursor } = query;
    for (const path of Object.keys(where)) checkPath('where', path, this.options);
    for (const path of groupBy) checkPath('groupBy', path, this.options);
    const known = metricInfos(this.options);
    if (metrics) checkMetrics(metrics, Object.keys(known));
    const first = Number(cursor ?? 0);
    const values = groupBy.length > 0 ? Prisma.join(groupBy.map(valueSql)) : Prisma.empty;
    const rows = await this.db.$queryRaw<GroupRow[]>`
      WITH chosen AS MATERIALIZED (
        SELECT id, jsonb_build_array(${values}) AS key FROM scenarios WHERE ${filterSql(where)}
      ), picked AS (
        SELECT runs.id, scenario_id, engine_version, plugin FROM runs
        WHERE scenario_id IN (SELECT id FROM chosen) AND runs.id IN (
          SELECT run_id FROM experiment_runs JOIN experiments ON experiments.id = experiment_id
          WHERE state = 'completed' AND coalesce(experiments.id::text = ANY (${experiments ?? null}::text[]), true)
            AND coalesce(owner = ${owner ?? null}::text, true) AND tags @> ${tag === undefined ? [] : [tag]}::text[]
        )
      ), ranked AS (
        SELECT kind.*, key, dense_rank() OVER (ORDER BY key, engine_version, plugin) - 1 AS sample
        FROM (SELECT scenario_id, engine_version, plugin, array_agg(id) AS ids FROM picked GROUP BY 1, 2, 3) AS kind
        JOIN chosen ON id = scenario_id
      ), page AS (
        SELECT * FROM ranked WHERE sample BETWEEN ${first}::int AND ${first + limit}::int
      ), members AS (
        SELECT sample, figures FROM page, unnest(ids) AS member (run_id) JOIN results USING (run_id)
      ), ${momentsSql(metrics)}
      SELECT key AS values, engine_version AS "engineVersion", nullif(plugin, '') AS plugin, scenarios, runs, metrics
      FROM moments JOIN (
        SELECT sample, key, engine_version, plugin, count(*)::int AS scenarios FROM page GROUP BY 1, 2, 3, 4
      ) AS groups USING (sample)
      ORDER BY sample`;
    const estimates = estimatesOf(rows, known);
    const groups = rows.map(({ values, runs, ...group }, i) => ({
      parameters: Object.fromEntries(groupBy.map((path, place) => [path, values[place]])),
      ...group,
      runs: runs ?? 0,
      metrics: estimates[i],
    }));
    return pageFrom(first, groups, limit);
  }
}
