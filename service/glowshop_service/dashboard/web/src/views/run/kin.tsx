// The traced order's components over all levels, and what it goes into.
import { outcomeOf, toneOf } from "../../data/lateness";
import { type Branch, neededAt, treeOf } from "../../data/pegging";
import type { PlannedJob } from "../../data/plan";
import { formatNumber } from "../../format";
import { JobLink, type PlanTableProps } from "../tables/job-link";

type Props = Pick<PlanTableProps, "plan" | "trace">;

const MAX_BRANCHES = 200;
const MAX_INDENT = 8;

export function Kin({ job, ...props }: Props & { job: PlannedJob }) {
  if (!job.sources.length && !job.takers.length) return null;
  return (
    <div class="kin">
      <Tree title="Components" tree={treeOf(job, "sources")} Line={Source} {...props} />
      <Tree title="Goes into" tree={treeOf(job, "takers")} Line={Taker} {...props} />
    </div>
  );
}

function Tree({
  title,
  tree,
  Line,
  ...props
}: Props & { title: string; tree: Branch[]; Line: typeof Source }) {
  if (!tree.length) return null;
  return (
    <div>
      <h3>{title}</h3>
      <ul aria-label={title}>
        {tree.slice(0, MAX_BRANCHES).map((branch, index) => (
          <li key={index} style={{ "--depth": Math.min(branch.depth, MAX_INDENT) }}>
            <Line {...branch} {...props} />
          </li>
        ))}
        {tree.length > MAX_BRANCHES && (
          <li class="muted">and {formatNumber(tree.length - MAX_BRANCHES)} more</li>
        )}
      </ul>
    </div>
  );
}

function Source({ link: { what, source, available }, job, plan, trace }: Branch & Props) {
  return (
    <>
      {what && `${what} from `}
      {job ? <JobLink job={source} trace={trace} /> : source}
      {available !== undefined && <span class="muted">, ready {plan.clock.instant(available)}</span>}
    </>
  );
}

function Taker({ link, plan: { clock }, trace }: Branch & Props) {
  const { job } = link.taker;
  return (
    <>
      {link.peg && `${link.what} for `}
      <JobLink job={job.job.id} trace={trace} />
      <span class="muted">, needed {clock.instant(neededAt(link))}</span>
      {toneOf(job) && <span class={toneOf(job)}> {outcomeOf(job, clock)}</span>}
    </>
  );
}
