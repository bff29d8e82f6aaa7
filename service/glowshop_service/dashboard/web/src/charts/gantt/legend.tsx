import { downtimeNameOf } from "../../data/labels";
import type { Scene } from "./frame";

export function Legend({ scene: { plan, rows, showMoves, sketch, kin } }: { scene: Scene }) {
  const jobs = [...plan.jobs.values()];
  const hasCrews = rows.some(({ crew }) => crew);
  const downtimes = [...new Set(rows.flatMap(({ outages }) => outages.map(downtimeNameOf)))].sort();
  const entries: [kind: string, label: string, shown: boolean][] = [
    ["moved", "Moved", showMoves],
    ["unmoved", "Unmoved", showMoves],
    ["former", "Was here", showMoves],
    ["work", "Work", !showMoves],
    [showMoves ? "underlined" : "late", "Past due", jobs.some(({ lateBy }) => lateBy)],
    ["assumed", "Assumed, not reported", !!plan.instance.replan?.actuals.some(({ assumed }) => assumed)],
    ["setup", "Setup", plan.schedule.machines.some(({ setups }) => setups)],
    ["load", "Load", rows.some(({ isOven, laneCount }) => isOven && laneCount > 1)],
    ["crew", "In use", hasCrews],
    ["spare", "Free", hasCrews],
    ["closed", "Closed", rows.some(({ closed }) => closed.length)],
    ["down", downtimes.join(", "), downtimes.length > 0],
    ["pinned", "Pinned", jobs.some(({ job }) => job.operations.some(({ pinned }) => pinned))],
    ["due", "Due", jobs.some(({ hasDue }) => hasDue)],
    ["due at-risk", "At risk", jobs.some(({ isAtRisk }) => isAtRisk)],
    ["deadline", "Deadline", jobs.some(({ job }) => job.deadline !== undefined)],
    ["deadline promised", "Promised", jobs.some(({ job }) => job.promised !== undefined)],
    ["draft", "Draft", !!(sketch?.pins.size || sketch?.proposals.size)],
    ["component", "Component", !!kin?.links.some(({ maker }) => maker)],
    ["trip", "Trip", !!kin && plan.instance.transports.length > 0],
  ];
  return (
    <ul class="legend">
      {entries
        .filter(([, , shown]) => shown)
        .map(([kind, label]) => (
          <li key={kind}>
            <i class={`swatch ${kind}`} />
            {label}
          </li>
        ))}
    </ul>
  );
}
