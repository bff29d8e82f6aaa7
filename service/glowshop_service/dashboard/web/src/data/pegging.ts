// Who gets which component from where: by a peg of the schedule, or because an order comes after another.
import type { Instance, Peg, Schedule } from "@glowshop/client";
import { formatNumber } from "../format";
import { outputOf } from "./labels";
import type { Bar, PlannedJob } from "./plan";

/** One side of a link: an order, with the bars that make or take the component. */
interface End {
  job: PlannedJob;
  bars: Bar[];
}

export interface Link {
  /** Absent where the taker comes after the maker. */
  peg?: Peg;
  taker: End;
  /** Absent for stock, a delivery, or an order that has left the plan. */
  maker?: End;
  /** The component, such as "40 × Bush". */
  what: string;
  /** The order that makes it, or else "stock" or "delivery". */
  source: string;
  /** Absent for what is there already. */
  available?: number;
}

/** Also tells each job of its own links. */
export function linksOf(instance: Instance, { pegs }: Schedule, jobs: Map<string, PlannedJob>): Link[] {
  const endOf = (id: string, picks: (bar: Bar) => boolean): End | undefined => {
    const job = jobs.get(id);
    return job && { job, bars: job.bars.filter(picks) };
  };
  const firstsOf = (id: string) => endOf(id, ({ before }) => !before.length);
  const links: Link[] = [];
  const add = ({ taker, ...rest }: Omit<Link, "taker"> & { taker?: End }) => {
    if (!taker) return;
    const link = { taker, ...rest };
    for (const list of [links, taker.job.sources, link.maker?.job.takers]) list?.push(link);
  };

  for (const peg of pegs) {
    const isThere = !peg.sourceJob && peg.available <= (instance.replan?.now ?? 0);
    add({
      peg,
      taker: endOf(peg.job, ({ operation }) => operation.id === peg.operation),
      maker: endOf(peg.sourceJob, ({ operation }) => operation.id === peg.sourceOperation),
      what: `${formatNumber(peg.quantity)} × ${peg.material}`,
      source: peg.sourceJob || (isThere ? "stock" : "delivery"),
      available: isThere ? undefined : peg.available,
    });
  }
  for (const { id, after } of instance.jobs) {
    for (const source of new Set(after)) {
      const maker = endOf(source, ({ next }) => !next.length);
      if (!maker) continue;
      const { job, result } = maker.job;
      add({ taker: firstsOf(id), maker, what: outputOf(job), source, available: result.completion });
    }
  }
  for (const { finished, assemblies } of instance.replan?.ledger?.orders ?? []) {
    if (!finished || jobs.has(finished.id)) continue;
    for (const id of assemblies)
      add({ taker: firstsOf(id), what: outputOf(finished), source: `${finished.id} (finished)` });
  }
  return links;
}

export const neededAt = ({ taker }: Link) => Math.min(...taker.bars.map(({ placed }) => placed.start));

/** A link so many levels from the traced order, with the order to which it leads. */
export interface Branch {
  link: Link;
  depth: number;
  job?: PlannedJob;
}

/** An order's components over all levels, or all that it goes into, as a tree. Each order unfolds once. */
export function treeOf(root: PlannedJob, direction: "sources" | "takers"): Branch[] {
  const branchesOf = (job: PlannedJob, depth: number) =>
    job[direction].map((link) => ({
      link,
      depth,
      job: (direction === "sources" ? link.maker : link.taker)?.job,
    }));
  const [tree, seen, pending] = [[] as Branch[], new Set([root]), branchesOf(root, 0).reverse()];
  for (let branch = pending.pop(); branch; branch = pending.pop()) {
    tree.push(branch);
    if (!branch.job || seen.has(branch.job)) continue;
    seen.add(branch.job);
    pending.push(...branchesOf(branch.job, branch.depth + 1).reverse());
  }
  return tree;
}

/** An order, its components and all that it goes into, with the links between them. */
export interface Kin {
  jobs: Set<PlannedJob>;
  links: Link[];
}

export function kinOf(root: PlannedJob): Kin {
  const branches = [...treeOf(root, "sources"), ...treeOf(root, "takers")];
  return {
    jobs: new Set([root, ...branches.flatMap(({ job }) => job ?? [])]),
    links: branches.map(({ link }) => link),
  };
}

/** The bars whose lot is carried to this one: its order's steps, and the orders that it comes after. */
export function sendersOf(bar: Bar): Bar[] {
  const links = bar.before.length ? [] : bar.job.sources.filter(({ peg }) => !peg);
  return [...bar.before, ...links.flatMap(({ maker }) => maker?.bars ?? [])];
}
