// What the chart tells of an operation, a due date or a row.
import type { Interval } from "@glowshop/client";
import type { Clock } from "../../data/clock";
import { downtimeNameOf, headCountOf, labelsOf, listOf, stepLabelsOf, stepNameOf } from "../../data/labels";
import { chanceOf, outcomeOf } from "../../data/lateness";
import { sendersOf } from "../../data/pegging";
import { type Bar, durationIn, type Plan, type PlannedJob } from "../../data/plan";
import { loadOf, type Row } from "../../data/rows";
import { within } from "../../data/spans";
import { formatCount, formatNumber } from "../../format";
import type { Target } from "./targets";

type Fact = [name: string, value: string | false | undefined];

const MAX_LISTED = 8;

const listed = (names: string[]) =>
  names.slice(0, MAX_LISTED).join(", ") +
  (names.length > MAX_LISTED ? ` and ${names.length - MAX_LISTED} more` : "");

function promiseText(promised: number, { result }: PlannedJob, clock: Clock): string {
  const missed = result.completion - promised;
  return clock.due(promised) + (missed > 0 ? ` (missed by ${clock.length(missed)})` : "");
}

function tripsTo(bar: Bar, { trips, clock }: Plan): string[] {
  const all = sendersOf(bar).map(({ placed }) => trips(placed.machine, bar.placed.machine));
  const texts = all.flatMap(({ from, duration }) =>
    duration ? `${clock.length(duration)} from ${from}` : [],
  );
  return [...new Set(texts)];
}

/** Such as "P-17 (colour: white, mould: M4)". */
function familyOf({ operation: { family } }: Bar, { instance }: Plan): string {
  const attributes = Object.entries(instance.families.find(({ id }) => id === family)?.attributes ?? {});
  const texts = attributes.map(([name, value]) => `${name}: ${value}`).sort();
  return texts.length ? `${family} (${texts.join(", ")})` : family;
}

function goodPiecesOf({ placed }: Bar, { instance }: Plan): string | undefined {
  const found = instance.replan?.ledger?.yields.find(
    ({ job, operation, part, isInput }) =>
      !isInput && job === placed.job && operation === placed.operation && (!part || part === placed.part),
  );
  return found && formatNumber(found.good) + (found.part === placed.part ? "" : " in all parts");
}

export function factsOf(bar: Bar, plan: Plan): Fact[] {
  const { clock, machines, resources } = plan;
  const { placed, operation, mode, job, move, actual } = bar;
  const { due, deadline, promised } = job.job;
  const load = loadOf(machines.get(placed.machine), bar).filter((other) => other !== bar);
  const uses = bar.uses.map(({ resource, amount }) =>
    headCountOf(resource, amount / (resources.get(resource)?.shares ?? 1)),
  );
  const progress = actual && (actual.end === undefined ? "running" : "finished");
  const setters = placed.setupResources.length ? ` by ${placed.setupResources.join(", ")}` : "";
  const lots = (materials: { material: string; quantity: number }[]) =>
    materials.map(({ material, quantity }) => `${formatNumber(quantity / bar.parts)} ${material}`).join(", ");
  const formerStep = move && move.operation !== placed.operation ? [`step ${move.operation}`] : [];
  return [
    ...listOf(labelsOf(bar)),
    ["Good pieces", goodPiecesOf(bar, plan)],
    ...listOf(stepLabelsOf(bar)).map(
      ([name, value]): Fact => [name === "Description" ? "Step" : name, value],
    ),
    ["Routing", job.result.routing],
    ["Machine", placed.machine],
    ["With", uses.join(", ")],
    ["Start", clock.instant(placed.start) + (operation.pinned ? " (pinned)" : "")],
    ["End", clock.instant(placed.end)],
    ["Work", mode && clock.length(durationIn(mode, bar.parts))],
    ["Trip", listed(tripsTo(bar, plan))],
    ["Reported", !actual?.assumed && progress],
    ["Assumed", actual?.assumed && `${progress} as planned; nobody has reported it`],
    ["Setup", placed.setupDuration > 0 && clock.length(placed.setupDuration) + setters],
    ["Family", familyOf(bar, plan)],
    ["In one load with", listed(load.map(stepNameOf))],
    ["Passed on in", operation.transferBatches > 1 && `${operation.transferBatches} batches`],
    ["Next step within", operation.maxLag !== undefined && clock.length(operation.maxLag)],
    ["Takes", lots(operation.consumes)],
    ["Makes", lots(operation.produces)],
    ["Price", !!mode?.cost && formatNumber(mode.cost)],
    ["Operation due", operation.due !== undefined && clock.due(operation.due)],
    ["Job due", due !== undefined && `${clock.due(due)} (${outcomeOf(job, clock)})`],
    ["On-time chance", chanceOf(job)],
    ["Deadline", deadline !== undefined && clock.due(deadline)],
    ["Promised", promised !== undefined && promiseText(promised, job, clock)],
    [
      "Was",
      move &&
        [
          ...formerStep,
          move.previousMachine,
          ...move.previousResources,
          clock.instant(move.previousStart),
        ].join(", "),
    ],
  ];
}

function factsOfCrew({ crew, bookings }: Row, time: number): Fact[] {
  const moment = { start: time, end: time + Number.EPSILON * (time + 1) };
  const [used, there] = [crew?.used, crew?.capacity].map(
    (levels = []) => within(levels, moment)[0]?.height ?? 0,
  );
  const busy = bookings.filter(({ work, setup }) => within([...setup, ...work], moment).length);
  return [
    ["In use", `${formatNumber(used ?? 0)} of ${formatNumber(there ?? 0)}`],
    ["For", listed(busy.map(({ bar }) => stepNameOf(bar)))],
  ];
}

export function describe(target: Target, plan: Plan): [title: string, facts: Fact[]] {
  const { clock } = plan;
  switch (target.kind) {
    case "bar":
      return [stepNameOf(target.bar), factsOf(target.bar, plan)];
    case "due": {
      const { job, result } = target.job;
      const { due } = target;
      const isDue = [job, ...job.operations].some((owner) => owner.due === due);
      const limits: Fact[] = [
        ["Due", isDue && clock.due(due)],
        ["Deadline", due === job.deadline && clock.due(due)],
        ["Promised", due === job.promised && promiseText(due, target.job, clock)],
      ];
      const outcome = target.job.hasDue ? ` (${outcomeOf(target.job, clock)})` : "";
      const end: Fact = ["Ends", clock.instant(result.completion) + outcome];
      return [job.id, [...listOf(job.labels), ...limits, end, ["On-time chance", chanceOf(target.job)]]];
    }
    case "name":
      return [target.row.id, [["Work", formatCount(target.row.bookings.length, "operation")]]];
    case "crew":
      return [
        `${target.row.id}, ${clock.instant(Math.floor(target.time))}`,
        factsOfCrew(target.row, target.time),
      ];
    case "closed":
    case "outage": {
      const states = target.row.kind === "machine" ? ["closed", "down"] : ["off shift", "not available"];
      const from: Fact = ["From", clock.instant(target.span.start)];
      const state = states[Number(target.kind === "outage")];
      const outage = target.kind === "outage" ? (target.span as Interval) : undefined;
      const kind: Fact = ["Why", !!outage?.kind && downtimeNameOf(outage)];
      return [`${target.row.id} is ${state}`, [kind, from, ["Until", clock.instant(target.span.end)]]];
    }
  }
}

export function Facts({ facts }: { facts: Fact[] }) {
  return (
    <dl class="facts">
      {facts
        .filter(([, value]) => value)
        .map(([name, value]) => (
          <div key={name + value}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}
