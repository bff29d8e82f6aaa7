import type { Instance, Job, Operation } from "@glowshop/client";
import { type Clock, clockOf } from "../../data/clock";
import { formatNumber } from "../../format";

const ORDERS = 3;
const STEPS = 8;
const MACHINES = 3;

/** A few orders as they were understood, to hold against the rows beside them. */
export function Understood({ instance }: { instance?: Instance }) {
  return (
    <section class="understood" aria-label="As understood">
      <h3>As understood</h3>
      {instance ? (
        instance.jobs
          .slice(0, ORDERS)
          .map((job) => <Order key={job.id} job={job} clock={clockOf(instance)} />)
      ) : (
        <p class="muted">The first orders show here once the tables can be read.</p>
      )}
    </section>
  );
}

function termsOf({ routing, follows, maxParts, scrapShare, consumes, produces }: Operation): string {
  const lots = (verb: string, all: { material: string; quantity: number }[]) =>
    all.length > 0 &&
    `${verb} ${all.map((lot) => `${formatNumber(lot.quantity)} ${lot.material}`).join(", ")}`;
  const terms = [
    routing && `routing ${routing}`,
    follows && `after ${follows.operations.join(" and ") || "no other step"}`,
    maxParts > 1 && `in up to ${maxParts} parts`,
    scrapShare > 0 && `${formatNumber(100 * scrapShare)}% scrap`,
    lots("takes", consumes),
    lots("makes", produces),
  ];
  return terms.filter(Boolean).join(" · ");
}

function Order({ job, clock }: { job: Job; clock: Clock }) {
  const { quantity, product } = job.labels;
  const facts = [
    quantity && !product ? `quantity ${quantity}` : [quantity, product].filter(Boolean).join(" × "),
    job.due === undefined ? "no due date" : `due ${clock.due(job.due)}`,
    job.after.length > 0 && `after ${job.after.join(", ")}`,
  ];
  return (
    <div>
      <strong>{job.id}</strong> <span class="muted">{facts.filter(Boolean).join(" · ")}</span>
      <ol>
        {job.operations.slice(0, STEPS).map((step) => (
          <li key={step.id}>
            <b>{step.id}</b>{" "}
            {step.modes
              .slice(0, MACHINES)
              .map(({ machine, duration }) => `${machine}, ${clock.length(duration)}`)
              .join(" or ")}
            {step.modes.length > MACHINES && ` or ${step.modes.length - MACHINES} more`}
            {termsOf(step) && <span class="muted"> · {termsOf(step)}</span>}
          </li>
        ))}
      </ol>
      {job.operations.length > STEPS && (
        <span class="muted">and {job.operations.length - STEPS} more steps</span>
      )}
    </div>
  );
}
