import { type Move, MoveKind } from "@glowshop/client";
import { barOf } from "../../data/plan";
import { type Shift, shiftColumns } from "./differences";
import { JobLink, type PlanTableProps } from "./job-link";
import { Table } from "./table";

type MovedStep = Shift & { move: Move };

const MOVE_KINDS: Partial<Record<MoveKind, string>> = {
  [MoveKind.UNFROZEN]: "Was frozen",
  [MoveKind.RESUMED]: "Interrupted; resumes",
  [MoveKind.REDONE]: "Interrupted; done again",
};

export function Moves({ plan, search, trace }: PlanTableProps) {
  const moves = (plan.schedule.replan?.moves ?? []).flatMap((move): MovedStep[] => {
    const bar = barOf(plan, move);
    if (!bar || !(search.findsBar(bar) || search.finds(move.previousMachine))) return [];
    const {
      previousMachine: machine,
      previousStart: start,
      previousEnd: end,
      previousResources: resources,
    } = move;
    return [{ move, from: { machine, start, end, resources }, to: bar.placed }];
  });
  const traced = trace.value?.job;
  return (
    <Table<MovedStep>
      items={moves.sort((a, b) => a.to.start - b.to.start)}
      empty={plan.moved.length ? "No moved operation was found." : "Nothing had to move."}
      isSelected={({ to }) => to.job === traced}
      columns={[
        { name: "Job", cell: ({ to }) => <JobLink job={to.job} operation={to.operation} trace={trace} /> },
        ...shiftColumns(plan.clock),
        {
          name: "Note",
          kind: "wide",
          cell: ({ move }) => [MOVE_KINDS[move.kind], move.reason].filter(Boolean).join(": "),
        },
      ]}
    />
  );
}
