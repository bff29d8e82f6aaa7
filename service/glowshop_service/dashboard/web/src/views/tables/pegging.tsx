// Who gets which component from where.
import { neededAt } from "../../data/pegging";
import { JobLink, type PlanTableProps } from "./job-link";
import { Table } from "./table";

export function Pegging({ plan: { links, clock }, search, trace }: PlanTableProps) {
  const found = links.filter(({ taker, maker }) =>
    [...taker.bars, ...(maker?.bars ?? [])].some((bar) => search.findsBar(bar)),
  );
  const traced = trace.value?.job;
  return (
    <Table
      items={found}
      empty="No component was found."
      isSelected={({ taker, maker }) => [taker, maker].some((end) => end && end.job.job.id === traced)}
      columns={[
        { name: "Component", cell: ({ what }) => what },
        {
          name: "For",
          cell: ({ taker, peg }) => (
            <JobLink job={taker.job.job.id} operation={peg?.operation} trace={trace} />
          ),
        },
        {
          name: "From",
          cell: ({ maker, source, peg }) =>
            maker ? <JobLink job={source} operation={peg?.sourceOperation} trace={trace} /> : source,
        },
        {
          name: "Ready",
          cell: ({ available }) => (available === undefined ? "–" : clock.instant(available)),
        },
        { name: "Needed", kind: "wide", cell: (link) => clock.instant(neededAt(link)) },
      ]}
    />
  );
}
