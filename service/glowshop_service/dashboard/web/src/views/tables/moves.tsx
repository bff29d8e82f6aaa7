import { MoveKind } from "@glowshop/client";
import type { Moved } from "../../data/plan";
import { placeIn, type Shift, shiftColumns } from "./differences";
import { JobLink, type PlanTableProps } from "./job-link";
import { Table } from "./table";

type MovedStep = Shift & Pick<Moved, "move">;

const MOVE_KINDS: Partial<Record<MoveKind, string>> = {
  [MoveKind.UNFROZEN]: "Was frozen",
  [MoveKind.RESUMED]: "Interrupted; resumes",
  [MoveKind.REDONE]: "Interrupted; done again",
  [MoveKind.REROUTED]: "Rerouted",
};

export function Moves({ plan, search, trace }: PlanTableProps) {
  const moves = plan.moved.flatMap(({ move, bars }): MovedStep[] => {
    if (!(bars.some((bar) => search.findsBar(bar)) || search.finds(move.job, move.previousMachine)))
      return [];
    const {
      previousMachine: machine,
      previousStart: start,
      previousEnd: end,
      previousResources: resources,
    } = move;
    const to = move.kind === MoveKind.REROUTED ? undefined : bars[0]?.placed;
    return [{ move, from: { ...move, machine, start, end, resources }, to }];
  });
  const traced = trace.value?.job;
  return (
    <Table<MovedStep>
      items={moves.sort((a, b) => placeIn(a).start - placeIn(b).start)}
      empty={plan.moved.length ? "No moved operation was found." : "Nothing had to move."}
      isSelected={({ move }) => move.job === traced}
      columns={[
        {
          name: "Job",
          cell: ({ move, to }) => (
            <JobLink job={move.job} operation={to?.operation} part={to?.part} trace={trace} />
          ),
        },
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
