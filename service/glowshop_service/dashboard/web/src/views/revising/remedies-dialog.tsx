import type { JobDifference, PlanFigures, Remedy, SuggestRemediesResponse } from "@glowshop/client";
import { useSignal } from "@preact/signals";
import { useEffect, useMemo } from "preact/hooks";
import { api } from "../../data/api";
import { type Clock, shiftOf } from "../../data/clock";
import { chanceOf } from "../../data/lateness";
import { formatCount, formatNumber } from "../../format";
import { Failure, Modal, useAction } from "../common";
import { Table } from "../tables/table";
import { DraftLeftOut, useDesk } from "./desk";

const MAX_UNFOLDED = 3;

export function RemediesDialog() {
  const { plan, draft, close } = useDesk();
  const now = useMemo(() => draft.now, []);
  const latest = useSignal<SuggestRemediesResponse | undefined>(undefined);
  const [trying, applying] = [useAction(), useAction()];

  useEffect(() => {
    const aborter = new AbortController();
    trying.perform(async () => {
      const request = { runId: draft.runId, now, frozenHorizon: draft.settings.frozenHorizon.value };
      const responses = api.suggestRemedies(request, { signal: aborter.signal });
      for await (const response of responses) latest.value = response;
    });
    return () => aborter.abort();
  }, []);

  const apply = ({ description, changes }: Remedy) =>
    applying.perform(() => draft.apply({ summary: description, changes }, now));
  const { trialsDone = 0, trialCount, baseline, remedies = [] } = latest.value ?? {};
  const hasChances = [...plan.jobs.values()].some(chanceOf);
  // To a tenth of an order, beyond which the chances are noise.
  const expectedIn = (figures?: PlanFigures) => Math.round(10 * (figures?.expectedLateJobs ?? 0)) / 10;
  const riskSaved = ({ figures }: Remedy) => expectedIn(baseline) - expectedIn(figures);
  const helps = (remedy: Remedy) => remedy.costSaved > 0 || remedy.lateJobsSaved > 0 || riskSaved(remedy) > 0;
  return (
    <Modal title="What would help?" isWide onClose={close}>
      <DraftLeftOut />
      <p class="muted" role="status">
        {trying.busy &&
          (trialCount ? `Trying remedies: ${trialsDone} of ${trialCount} done.` : "Waiting for free cores.")}
        {!trying.busy &&
          trialCount === 0 &&
          "There is nothing to try: no order that is late or at risk can still be helped."}
        {!trying.busy &&
          baseline &&
          !!trialCount &&
          `Each remedy was tried by a short solve. Without any, such a solve costs ${formatNumber(baseline.objective)},
          with ${formatCount(baseline.lateJobs, "late order")}${hasChances ? ` on paper and ${formatNumber(expectedIn(baseline))} to be expected` : ""}. What a remedy itself costs is not counted.`}
      </p>
      {trying.busy && <progress value={trialsDone / (trialCount || 1)} aria-label="Remedies tried" />}
      {remedies.length > 0 && (
        <div class="remedies">
          <Table
            items={remedies}
            empty=""
            columns={[
              {
                name: "Remedy",
                kind: "wide",
                cell: (remedy) => (
                  <>
                    {remedy.description}
                    {helps(remedy) && <Losers jobs={remedy.delayedJobs} clock={plan.clock} />}
                  </>
                ),
              },
              {
                name: "Cost",
                kind: "number",
                cell: ({ figures, costSaved }) =>
                  withSaving(figures?.objective, costSaved, hasChances ? "less, counting risk" : "less"),
              },
              {
                name: "Late orders",
                kind: "number",
                cell: ({ figures, lateJobsSaved }) => withSaving(figures?.lateJobs, lateJobsSaved, "fewer"),
              },
              {
                name: "Expected late",
                kind: "number",
                isHidden: !hasChances,
                cell: (remedy) => withSaving(expectedIn(remedy.figures), riskSaved(remedy), "fewer"),
              },
              {
                name: "",
                kind: "buttons",
                cell: (remedy) =>
                  helps(remedy) ? (
                    // The rows change places until the last trial has ended.
                    <button
                      type="button"
                      disabled={trying.busy || applying.busy}
                      onClick={() => apply(remedy)}
                    >
                      Apply
                    </button>
                  ) : (
                    <span class="muted">No help</span>
                  ),
              },
            ]}
          />
        </div>
      )}
      <Failure error={trying.error ?? applying.error} />
    </Modal>
  );
}

const withSaving = (value: number | undefined, saving: number, word: string) => (
  <>
    {formatNumber(value ?? 0)}
    {saving > 0 && <small class="good-text">{`${formatNumber(saving)} ${word}`}</small>}
  </>
);

/** The orders that fare worse with a remedy than in the run. */
function Losers({ jobs, clock }: { jobs: JobDifference[]; clock: Clock }) {
  if (!jobs.length) return <small>No order loses.</small>;
  const lossOf = ({ job, tardiness, baseTardiness, completion, baseCompletion }: JobDifference) =>
    tardiness > baseTardiness
      ? `${job} becomes ${clock.length(tardiness)} late (was ${baseTardiness ? `${clock.length(baseTardiness)} late` : "on time"})`
      : `${job} ends ${shiftOf(clock, completion - baseCompletion)}`;
  return (
    <details class="losers" open={jobs.length <= MAX_UNFOLDED}>
      <summary>{formatCount(jobs.length, "order")} would lose</summary>
      <ul aria-label="Who loses">
        {jobs.map((job) => (
          <li key={job.job}>{lossOf(job)}</li>
        ))}
      </ul>
    </details>
  );
}
