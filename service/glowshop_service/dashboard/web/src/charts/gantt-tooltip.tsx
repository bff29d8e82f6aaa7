import { Fragment } from "preact";
import type { Clock } from "../data/clock";
import type { Bar, PlannedJob } from "../data/plan";
import type { Target } from "./gantt-chart";
import type { Hover } from "./gantt-gestures";

type Fact = [name: string, value: string | false | undefined];

export function outcomeOf({ lateBy, result }: PlannedJob, clock: Clock): string {
  if (lateBy) return `${clock.length(lateBy)} late`;
  return result.earliness ? `${clock.length(result.earliness)} early` : "on time";
}

function factsOfBar({ placed, operation, job, move }: Bar, clock: Clock): Fact[] {
  const work = operation.modes.find(({ machine }) => machine === placed.machine)?.duration;
  return [
    ["Machine", placed.machine],
    ["Start", clock.instant(placed.start) + (operation.pinned ? " (pinned)" : "")],
    ["End", clock.instant(placed.end)],
    ["Work", work !== undefined && clock.length(work)],
    ["Setup", placed.setupDuration > 0 && clock.length(placed.setupDuration)],
    ["Family", operation.family],
    ["Operation due", operation.due !== undefined && clock.instant(operation.due)],
    ["Job due", job.job.due !== undefined && `${clock.instant(job.job.due)} (${outcomeOf(job, clock)})`],
    ["Was", move && `${move.previousMachine}, ${clock.instant(move.previousStart)}`],
  ];
}

function describe(target: Target, clock: Clock): [title: string, facts: Fact[]] {
  switch (target.kind) {
    case "bar":
      return [`${target.bar.placed.job} · ${target.bar.placed.operation}`, factsOfBar(target.bar, clock)];
    case "due":
      return [
        target.job.job.id,
        [
          ["Due", clock.instant(target.due)],
          ["Ends", `${clock.instant(target.job.result.completion)} (${outcomeOf(target.job, clock)})`],
        ],
      ];
    case "machine":
      return [target.row.machine, [["Operations", String(target.row.bars.length)]]];
    case "closed":
      return [
        `${target.row.machine} is ${target.isOutage ? "down" : "closed"}`,
        [
          ["From", clock.instant(target.start)],
          ["Until", clock.instant(target.end)],
        ],
      ];
  }
}

export function GanttTooltip({ hover: { target, x, y }, clock }: { hover: Hover; clock: Clock }) {
  const [title, facts] = describe(target, clock);
  // It opens towards the middle of the window, so that it never leaves it.
  const away = (position: number, size: number) => (position > size / 2 ? "calc(-100% - 14px)" : "14px");
  const style = {
    left: `${x}px`,
    top: `${y}px`,
    translate: `${away(x, innerWidth)} ${away(y, innerHeight)}`,
  };
  return (
    <div class="tooltip" role="tooltip" style={style}>
      <strong>{title}</strong>
      <dl>
        {facts
          .filter(([, value]) => value)
          .map(([name, value]) => (
            <Fragment key={name}>
              <dt>{name}</dt>
              <dd>{value}</dd>
            </Fragment>
          ))}
      </dl>
    </div>
  );
}
