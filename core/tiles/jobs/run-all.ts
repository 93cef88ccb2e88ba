import { currentHost } from "../../../host.js";
import type { RunOptions } from "../../engines/engine.js";
import type { Session } from "../../frame/session/session.js";
import { readJob } from "./job.js";
import { PropertyError } from "./properties.js";
import type { TilingReport } from "./report.js";
import { periodStart, type ReadyJob, runJob } from "./run.js";
import { type PropertySource, Settings } from "./settings.js";
import { textInput } from "./text-input.js";
import { viewInput } from "./view-input.js";

async function prepare(session: Session, sources: readonly PropertySource[], options: RunOptions): Promise<ReadyJob> {
  const job = readJob(await Settings.of(sources));
  const { source, fields } = job;
  const input =
    "view" in source
      ? await viewInput(session, source.view, fields, options)
      : await textInput(session, source, fields, options);
  await job.store.check(job.id);
  return { job, input, start: await periodStart(session.shared.embedded, job.index.periods) };
}

/** Checks every job, and only then runs them in turn. Each is a list of property sources, of which later ones win. */
export async function runJobs(
  session: Session,
  jobs: readonly (readonly PropertySource[])[],
  options: RunOptions,
  onReport?: (report: TilingReport) => void,
): Promise<TilingReport[]> {
  const prepared: ReadyJob[] = [];
  for (const sources of jobs) prepared.push(await prepare(session, sources, options));
  for (const [i, { job }] of prepared.entries()) {
    const rival = prepared
      .slice(0, i)
      .find(
        ({ job: other }) =>
          other.id === job.id &&
          other.store.description === job.store.description &&
          other.levels.some((level) => job.levels.includes(level)),
      );
    if (rival)
      throw new PropertyError(
        `Two jobs would write the same levels of ${job.id}. Give each its own oculus.binning.name.`,
      );
  }
  for (const warning of new Set(prepared.flatMap(({ job }) => job.warnings))) console.warn(warning);
  const reports: TilingReport[] = [];
  for (const ready of prepared) {
    const progress = currentHost().progress(`Tiling ${ready.job.id}`);
    const report = await runJob(ready, progress).finally(() => progress.done());
    for (const warning of report.warnings) console.warn(warning);
    onReport?.(report);
    reports.push(report);
  }
  return reports;
}
