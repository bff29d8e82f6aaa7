// What each machine and person does next.
import { WorkState } from "@glowshop/client";
import { useSignal } from "@preact/signals";
import { useContext } from "preact/hooks";
import { summaryOf } from "../../data/labels";
import type { Bar } from "../../data/plan";
import { PROGRESS_NAMES, presentOf, progressOf } from "../../data/progress";
import type { Booking, Row } from "../../data/rows";
import { DeskContext } from "../revising/desk";
import { allRowsOf, Choice } from "../revising/fields";
import { ProgressDialog } from "../revising/progress-dialog";
import { JobLink, type PlanTableProps } from "./job-link";
import { Table } from "./table";

export function Dispatch({ plan, search, trace }: PlanTableProps) {
  const desk = useContext(DeskContext);
  const { clock } = plan;
  const chosen = useSignal<Pick<Row, "kind" | "id"> | undefined>(undefined);
  const showsFinished = useSignal(false);
  const rows = allRowsOf(plan);
  const only = rows.find(({ kind, id }) => kind === chosen.value?.kind && id === chosen.value.id);
  const now = desk?.sketch.now ?? presentOf(plan);
  const stateOf = (bar: Bar) => desk?.sketch.progressOf(bar) ?? progressOf(bar, now);
  const isSetupOnly = ({ work, setup }: Booking) =>
    only?.kind === "resource" && !work.length && setup.length > 0;
  const isOver = (booking: Booking) =>
    isSetupOnly(booking) ? booking.end <= now : stateOf(booking.bar) === WorkState.FINISHED;
  const bookings = (only ? [only] : [...plan.machines.values()])
    .flatMap((row) => row.bookings)
    .filter((booking) => (showsFinished.value || !isOver(booking)) && search.findsBar(booking.bar));
  const traced = trace.value?.job;
  return (
    <>
      <div class="row filters">
        <Choice
          label="List of"
          items={[undefined, ...rows]}
          value={only}
          nameOf={(row) => row?.id ?? "All machines"}
          onChange={(row) => (chosen.value = row)}
        />
        <span class="muted">From {clock.instant(showsFinished.value ? plan.extent.start : now)}</span>
        <label class="check">
          <input type="checkbox" onChange={(event) => (showsFinished.value = event.currentTarget.checked)} />
          Also finished work
        </label>
      </div>
      <Table
        items={bookings}
        empty="No work is left to do."
        isSelected={({ bar }) => bar.placed.job === traced}
        columns={[
          {
            name: "Machine",
            cell: ({ bar: { placed } }) => (
              <>
                {placed.machine}
                <small>{placed.resources.join(", ")}</small>
              </>
            ),
          },
          {
            name: "Start",
            cell: (booking) => {
              const { start, setupStart, setupDuration } = booking.bar.placed;
              if (isSetupOnly(booking)) return clock.instant(booking.start);
              return (
                <>
                  {clock.instant(start)}
                  {setupDuration > 0 && <small>Setup {clock.instant(setupStart)}</small>}
                </>
              );
            },
          },
          { name: "End", cell: ({ end }) => clock.instant(end) },
          {
            name: "Job",
            cell: ({ bar: { placed } }) => (
              <JobLink job={placed.job} operation={placed.operation} trace={trace} />
            ),
          },
          {
            name: "Step",
            cell: (booking) => (
              <>
                {`${booking.bar.operation.id}${isSetupOnly(booking) ? ", setup" : ""}`}
                {stateOf(booking.bar) !== WorkState.NOT_STARTED && (
                  <small>{PROGRESS_NAMES[stateOf(booking.bar)]}</small>
                )}
              </>
            ),
          },
          {
            name: "What",
            kind: "wide",
            cell: ({ bar: { job, operation } }) => (
              <>
                {summaryOf(job.job)}
                <small>{Object.values(operation.labels).join(" · ")}</small>
              </>
            ),
          },
          {
            name: "",
            kind: "buttons",
            isHidden: !desk,
            cell: ({ bar }) => (
              <button
                type="button"
                class="link"
                onClick={() => desk?.open(<ProgressDialog job={bar.job} bar={bar} />)}
              >
                Report
              </button>
            ),
          },
        ]}
      />
    </>
  );
}
