// Two runs side by side.
import { timestampDate } from "@bufbuild/protobuf/wkt";
import {
  type CompareRunsResponse,
  Departure,
  type Instance,
  type PlanFigures,
  type Run,
  RunState,
  type Schedule,
} from "@glowshop/client";
import { useSignal } from "@preact/signals";
import { useEffect, useMemo } from "preact/hooks";
import { api } from "../data/api";
import { type Clock, clockOf, shiftOf } from "../data/clock";
import { canWrite, listedRun, nameOf, releaseOf, releases, runs } from "../data/runs";
import { formatMoment, formatNumber } from "../format";
import { compareLink, runLink } from "../route";
import { EmptyState, Failure, Field, useAction } from "./common";
import { Losses } from "./run/losses";
import { ReleaseDialog } from "./run/release-dialog";
import { JobDifferences, shiftColumns, worseAndBetter } from "./tables/differences";
import { Table, Tabs } from "./tables/table";

const DEPARTURES: Record<Departure, string> = {
  [Departure.UNSPECIFIED]: "Missing: this plan knows nothing of it",
  [Departure.FINISHED]: "Reported finished",
  [Departure.ASSUMED]: "Assumed finished: nobody has reported it",
  [Departure.CANCELLED]: "Cancelled",
  [Departure.NOT_EXPORTED]: "No longer in the export",
};

export function CompareView({ runId, baseRunId }: { runId: string; baseRunId: string }) {
  const loaded = useSignal<{ run?: Run; comparison: CompareRunsResponse } | undefined>(undefined);
  const isReleasing = useSignal(false);
  const { error, perform } = useAction();
  useEffect(() => {
    perform(async () => {
      const [{ run }, comparison] = await Promise.all([
        api.getRun({ runId, includeInstance: true }),
        api.compareRuns({ runId, baseRunId }),
      ]);
      loaded.value = { run, comparison };
    });
  }, []);

  const { run, comparison } = loaded.value ?? {};
  const canRelease =
    canWrite.value && run?.state === RunState.SUCCEEDED && releaseOf(run.plant)?.runId !== runId;
  return (
    <div class="run">
      <header class="run-header">
        <div>
          <h1>Compare</h1>
        </div>
        <div class="actions">
          <a class="button" href={runLink(runId)}>
            Open this plan
          </a>
          {canRelease && (
            <button type="button" class="primary" onClick={() => (isReleasing.value = true)}>
              Release this plan
            </button>
          )}
        </div>
      </header>
      <section class="card comparison" aria-label="Figures">
        <div class="pairs">
          <RunChoice label="Against" runId={baseRunId} linkTo={(other) => compareLink(runId, other)} />
          <RunChoice label="This plan" runId={runId} linkTo={(other) => compareLink(other, baseRunId)} />
        </div>
        {run?.instance && comparison && <FigureTable comparison={comparison} clock={clockOf(run.instance)} />}
        {comparison && comparison.addedJobs.length + comparison.removedJobs.length > 0 && (
          <p class="muted">The plans hold different orders, and each one's figures count only its own.</p>
        )}
      </section>
      <Failure error={error} />
      {comparison && comparison.losses.length > 0 && (
        <Losses title="This plan lacks what the other one knows" losses={comparison.losses} />
      )}
      {run?.instance && comparison ? (
        <Differences comparison={comparison} instance={run.instance} schedule={run.schedule} />
      ) : (
        !error && <EmptyState busy title="Comparing" />
      )}
      {run?.instance && isReleasing.value && (
        <ReleaseDialog
          run={run}
          instance={run.instance}
          schedule={run.schedule}
          onClose={() => (isReleasing.value = false)}
        />
      )}
    </div>
  );
}

function RunChoice({
  label,
  runId,
  linkTo,
}: {
  label: string;
  runId: string;
  linkTo(runId: string): string;
}) {
  const others = runs.value?.filter(({ progress, released }) => progress && !released) ?? [];
  const chosen = listedRun(runId);
  const choices = [...releases.value, ...others];
  if (chosen && !choices.includes(chosen)) choices.push(chosen);
  const madeAt = ({ createTime }: Run) => createTime && formatMoment(timestampDate(createTime));
  return (
    <Field label={label}>
      <select value={runId} onChange={(event) => (location.hash = linkTo(event.currentTarget.value))}>
        {!chosen && <option value={runId}>An earlier run</option>}
        {choices.map((run) => (
          <option key={run.runId} value={run.runId}>
            {nameOf(run)} ({[run.plant, run.released ? "released" : madeAt(run)].filter(Boolean).join(", ")})
          </option>
        ))}
      </select>
    </Field>
  );
}

interface Measure {
  name: string;
  of(figures: PlanFigures): number;
  show(value: number): string;
  change?(difference: number): string;
  isNeutral?: boolean;
  isHidden?: boolean;
}

function FigureTable({
  comparison: { base, figures },
  clock,
}: {
  comparison: CompareRunsResponse;
  clock: Clock;
}) {
  if (!base || !figures) return null;
  const length = (time: number) => clock.length(time);
  const inCount = (more: number) => `${formatNumber(Math.abs(more))} ${more > 0 ? "more" : "fewer"}`;
  const measures: Measure[] = [
    { name: "Cost", of: ({ objective }) => objective, show: formatNumber },
    { name: "Late orders", of: ({ lateJobs }) => lateJobs, show: formatNumber, change: inCount },
    {
      name: "Expected late",
      of: ({ expectedLateJobs }) => Math.round(10 * expectedLateJobs) / 10,
      show: formatNumber,
      change: inCount,
      isHidden: [base, figures].every((one) => one.expectedLateJobs === one.lateJobs),
    },
    { name: "Lateness in all", of: ({ tardiness }) => Number(tardiness), show: length },
    { name: "Setups", of: ({ setups }) => Number(setups), show: length },
    {
      name: "Last job ends",
      of: ({ makespan }) => makespan,
      show: (time) => clock.instant(time),
      change: (shift) => shiftOf(clock, shift),
    },
    { name: "Orders", of: ({ jobs }) => jobs, show: formatNumber, change: inCount, isNeutral: true },
  ];
  function changeOf({ of, show, change, isNeutral }: Measure) {
    const difference = of(figures as PlanFigures) - of(base as PlanFigures);
    if (Math.abs(difference) < 0.005) return <span class="muted">the same</span>;
    const text = change?.(difference) ?? `${show(Math.abs(difference))} ${difference > 0 ? "more" : "less"}`;
    return <span class={isNeutral ? "" : difference > 0 ? "late-text" : "good-text"}>{text}</span>;
  }
  return (
    <Table
      items={measures.filter(({ isHidden }) => !isHidden)}
      empty=""
      columns={[
        { name: "", cell: ({ name }) => name },
        { name: "Against", kind: "number", cell: ({ of, show }) => show(of(base)) },
        { name: "This plan", kind: "number", cell: ({ of, show }) => <strong>{show(of(figures))}</strong> },
        { name: "Difference", kind: "number", cell: changeOf },
      ]}
    />
  );
}

interface DifferencesProps {
  comparison: CompareRunsResponse;
  instance: Instance;
  schedule?: Schedule;
}

function Differences({ comparison, instance, schedule }: DifferencesProps) {
  const { jobs, operations, addedJobs, removedJobs, reroutedJobs, departures } = comparison;
  const clock = useMemo(() => clockOf(instance), [instance]);
  const { worse, better } = worseAndBetter(jobs, instance);
  const shifts = operations.flatMap(({ base, operation }) =>
    base && operation ? { from: base, to: operation } : [],
  );
  const routings = new Map(schedule?.jobs.map(({ job, routing }) => [job, routing]));
  const others = [
    ...addedJobs.map((job) => ({ job, note: "Only in this plan" })),
    ...removedJobs.map((job, index) => ({
      job,
      note: DEPARTURES[departures[index] ?? Departure.UNSPECIFIED],
    })),
  ];
  const tabs = [
    { name: "Worse", count: worse.length, table: <JobDifferences jobs={worse} instance={instance} /> },
    { name: "Better", count: better.length, table: <JobDifferences jobs={better} instance={instance} /> },
    {
      name: "Moved",
      count: shifts.length,
      table: (
        <Table
          items={shifts}
          empty="None."
          columns={[{ name: "Job", cell: ({ from }) => from.job }, ...shiftColumns(clock)]}
        />
      ),
    },
    ...(reroutedJobs.length
      ? [
          {
            name: "Rerouted",
            count: reroutedJobs.length,
            table: (
              <Table
                items={reroutedJobs}
                empty="None."
                columns={[
                  { name: "Job", cell: (job) => job },
                  { name: "New routing", kind: "wide", cell: (job) => routings.get(job) },
                ]}
              />
            ),
          },
        ]
      : []),
    {
      name: "Added or gone",
      count: others.length,
      table: (
        <Table
          items={others}
          empty="None."
          columns={[
            { name: "Job", cell: ({ job }) => job },
            { name: "", kind: "wide", cell: ({ note }) => note },
          ]}
        />
      ),
    },
  ];
  const chosen = useSignal(tabs.find(({ count }) => count)?.name ?? "Worse");
  return (
    <section class="card details">
      <header>
        <Tabs tabs={tabs} chosen={chosen} />
      </header>
      {tabs.find(({ name }) => name === chosen.value)?.table}
    </section>
  );
}
