// What each machine and person does next.
import { WorkState } from "@glowshop/client";
import { useSignal } from "@preact/signals";
import { useContext } from "preact/hooks";
import { labelsOf, stepLabelsOf, stepTextOf, summaryOf } from "../../data/labels";
import type { Bar } from "../../data/plan";
import { presentOf, progressNameOf, progressOf } from "../../data/progress";
import type { Booking, Row } from "../../data/rows";
import { formatCount, formatNumber } from "../../format";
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
  const left = (only ? [only] : [...plan.machines.values()])
    .flatMap((row) => row.bookings)
    .filter((booking) => showsFinished.value || !isOver(booking));
  const found = left.filter(({ bar }) => search.findsBar(bar));
  // The floor works to one machine's list, so Find only marks its rows.
  const bookings = only ? left : found;
  const isMarked = (bar: Bar) => only !== undefined && !search.isEmpty && search.findsBar(bar);
  const traced = trace.value?.job;
  return (
    <>
      {only && <h2 class="own-list">Dispatch list of {only.id}</h2>}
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
        {!search.isEmpty && left.length > 0 && (
          <span class="muted found">
            {formatNumber(found.length)} of {formatCount(left.length, "step")} found
            {only && "; the list stays whole"}
          </span>
        )}
        {only && (
          <button type="button" onClick={() => print()}>
            Print this list
          </button>
        )}
      </div>
      <Table
        items={bookings}
        empty={left.length ? `None of the work matches “${search.text.trim()}”.` : "No work is left to do."}
        isSelected={({ bar }) => bar.placed.job === traced || isMarked(bar)}
        columns={[
          {
            name: "Machine",
            cell: ({ bar: { placed } }) => (
              <>
                <div class="name">{placed.machine}</div>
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
              <JobLink job={placed.job} operation={placed.operation} part={placed.part} trace={trace} />
            ),
          },
          {
            name: "Step",
            cell: (booking) => (
              <>
                {`${stepTextOf(booking.bar.placed, booking.bar.parts)}${isSetupOnly(booking) ? ", setup" : ""}`}
                {stateOf(booking.bar) !== WorkState.NOT_STARTED && (
                  <small>{progressNameOf(booking.bar, now, desk?.sketch)}</small>
                )}
              </>
            ),
          },
          {
            name: "What",
            kind: "wide",
            cell: ({ bar }) => (
              <>
                {summaryOf({ labels: labelsOf(bar) })}
                <small>{Object.values(stepLabelsOf(bar)).join(" · ")}</small>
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
