import { timestampDate } from "@bufbuild/protobuf/wkt";
import { hasOlderRuns, listOlderRuns, runs } from "../data/runs";
import { formatMoment, formatNumber } from "../format";
import { route, runLink } from "../route";
import { StateBadge } from "./common";

export function RunList() {
  const open = route.value.runId;
  return (
    <nav class="runs" aria-label="Runs">
      <h2>Runs</h2>
      {runs.value?.length === 0 && <p class="muted">None yet.</p>}
      {runs.value?.map((run) => (
        <a key={run.runId} href={runLink(run.runId)} aria-current={run.runId === open ? "page" : undefined}>
          <strong>{run.instanceName || run.runId}</strong>
          <StateBadge run={run} />
          <small>{run.createTime && formatMoment(timestampDate(run.createTime))}</small>
          <small title="Cost">
            {run.progress && formatNumber(run.progress.objective - run.progress.moveCost)}
          </small>
        </a>
      ))}
      {hasOlderRuns.value && (
        <button type="button" class="link" onClick={listOlderRuns}>
          Show older runs
        </button>
      )}
    </nav>
  );
}
