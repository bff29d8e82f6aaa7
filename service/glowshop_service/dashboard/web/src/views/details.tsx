// The tables under the Gantt chart: jobs, machines and, after a replan, what moved.
import { type Lateness, MoveKind } from "@glowshop/client";
import { useSignal } from "@preact/signals";
import { outcomeOf } from "../charts/gantt-tooltip";
import { causesOf, reasonFor } from "../data/lateness";
import type { Bar, Plan, PlannedJob } from "../data/plan";
import { formatNumber, formatShare } from "../format";
import { Table } from "./table";

interface Props {
  plan: Plan;
  tracedId?: string;
  onJob(jobId: string): void;
  onMachine?(machine: string): void;
}

interface TableProps extends Props {
  matches(...texts: string[]): boolean;
}

const MOVE_KINDS: Partial<Record<MoveKind, string>> = {
  [MoveKind.UNFROZEN]: "Was frozen",
  [MoveKind.RESUMED]: "Interrupted; resumes",
  [MoveKind.REDONE]: "Interrupted; done again",
};

export function Details(props: Props) {
  const { plan } = props;
  const tabs = [
    ...(plan.instance.replan ? [{ name: "Moved", count: plan.moved.length, View: Moves }] : []),
    { name: "Jobs", count: plan.jobs.size, View: Jobs },
    { name: "Machines", count: plan.rows.length, View: Machines },
  ];
  const chosen = useSignal("");
  const search = useSignal("");
  const open = tabs.find(({ name }) => name === chosen.value) ?? tabs[0];
  const wanted = search.value.trim().toLowerCase();
  const matches = (...texts: string[]) => texts.some((text) => text.toLowerCase().includes(wanted));
  return (
    <section class="card details">
      <header>
        <div role="tablist">
          {tabs.map(({ name, count }) => (
            <button
              key={name}
              type="button"
              role="tab"
              aria-selected={name === open?.name}
              onClick={() => (chosen.value = name)}
            >
              {name} <small>{formatNumber(count)}</small>
            </button>
          ))}
        </div>
        <input
          type="search"
          placeholder="Find"
          aria-label="Find a job or a machine"
          onInput={(event) => (search.value = event.currentTarget.value)}
        />
      </header>
      {open && <open.View {...props} matches={matches} />}
    </section>
  );
}

function JobLink({ job: { job }, onJob }: { job: PlannedJob; onJob: Props["onJob"] }) {
  return (
    <button type="button" class="link" title="Trace it in the chart" onClick={() => onJob(job.id)}>
      {job.id}
    </button>
  );
}

function Jobs({ plan, tracedId, onJob, matches }: TableProps) {
  const { clock } = plan;
  const jobs = [...plan.jobs.values()]
    .filter(({ job }) => matches(job.id))
    .sort((a, b) => b.lateBy - a.lateBy || b.result.earliness - a.result.earliness);
  return (
    <Table
      items={jobs}
      empty="No job has that name."
      isSelected={({ job }) => job.id === tracedId}
      columns={[
        { name: "Job", cell: (job) => <JobLink job={job} onJob={onJob} /> },
        { name: "Due", cell: ({ job }) => (job.due === undefined ? "–" : clock.instant(job.due)) },
        { name: "Ends", cell: ({ result }) => clock.instant(result.completion) },
        {
          name: "Outcome",
          cell: (job) =>
            job.hasDue ? <span class={job.lateBy ? "late-text" : ""}>{outcomeOf(job, clock)}</span> : "–",
        },
        { name: "Cost", kind: "number", cell: ({ result }) => formatNumber(result.cost) },
        {
          name: jobs[0]?.lateBy ? "Why it is late" : "",
          kind: "wide",
          cell: (job) =>
            job.lateBy > 0 && (
              <div class="reason">
                {job.result.lateness && <TimeSplit lateness={job.result.lateness} plan={plan} />}
                <span>{reasonFor(job, clock)}</span>
              </div>
            ),
        },
      ]}
    />
  );
}

function TimeSplit({ lateness, plan }: { lateness: Lateness; plan: Plan }) {
  return (
    <span class="time-split">
      {causesOf(lateness).map(({ kind, label, duration }) => (
        <i
          key={label}
          class={kind}
          style={{ flexGrow: duration }}
          title={`${plan.clock.length(duration)} ${label}`}
        />
      ))}
    </span>
  );
}

function Machines({ plan: { schedule, clock }, onMachine, matches }: TableProps) {
  return (
    <Table
      items={schedule.machines
        .filter(({ machine }) => matches(machine))
        .sort((a, b) => b.utilization - a.utilization)}
      empty="No machine has that name."
      columns={[
        {
          name: "Machine",
          cell: ({ machine }) => (
            <>
              {machine}{" "}
              {schedule.bottlenecks.includes(machine) && <span class="badge attention">Bottleneck</span>}
            </>
          ),
        },
        {
          name: "Utilisation",
          kind: "wide",
          cell: ({ utilization }) => (
            <div class="reason">
              <progress value={utilization} /> {formatShare(utilization)}
            </div>
          ),
        },
        { name: "Work", kind: "number", cell: ({ processing }) => clock.length(processing) },
        { name: "Setups", kind: "number", cell: ({ setups }) => clock.length(setups) },
        { name: "Open", kind: "number", cell: ({ available }) => clock.length(available) },
        {
          name: "",
          cell: ({ machine }) =>
            onMachine && (
              <button type="button" class="link" onClick={() => onMachine(machine)}>
                Mark down
              </button>
            ),
        },
      ]}
    />
  );
}

function Moves({ plan: { moved, clock }, tracedId, onJob, matches }: TableProps) {
  const shiftOf = ({ placed, move }: Bar) => {
    const shift = placed.end - (move?.previousEnd ?? 0);
    return shift ? `${clock.length(Math.abs(shift))} ${shift > 0 ? "later" : "earlier"}` : "same time";
  };
  const bars = moved.filter(({ placed, move }) =>
    matches(placed.job, placed.machine, move?.previousMachine ?? ""),
  );
  return (
    <Table
      items={bars.sort((a, b) => a.placed.start - b.placed.start)}
      empty={moved.length ? "No moved operation has that name." : "Nothing had to move."}
      isSelected={({ placed }) => placed.job === tracedId}
      columns={[
        { name: "Job", cell: ({ job }) => <JobLink job={job} onJob={onJob} /> },
        { name: "Operation", cell: ({ placed }) => placed.operation },
        {
          name: "Machine",
          cell: ({ placed: { machine }, move }) =>
            move?.previousMachine === machine ? (
              machine
            ) : (
              <strong>{`${move?.previousMachine} → ${machine}`}</strong>
            ),
        },
        { name: "Old start", cell: ({ move }) => move && clock.instant(move.previousStart) },
        { name: "New start", cell: ({ placed }) => clock.instant(placed.start) },
        { name: "Ends", cell: shiftOf },
        {
          name: "Note",
          kind: "wide",
          cell: ({ move }) => move && [MOVE_KINDS[move.kind], move.reason].filter(Boolean).join(": "),
        },
      ]}
    />
  );
}
