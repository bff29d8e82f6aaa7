// The orders that will deliver too little, as the draft would leave them.
import { useContext } from "preact/hooks";
import type { Plan } from "../../data/plan";
import { rework } from "../../revising/reports";
import { DeskContext } from "../revising/desk";

export function Shortages({ plan }: { plan: Plan }) {
  const desk = useContext(DeskContext);
  const shortages = (desk?.sketch.instance ?? plan.instance).replan?.ledger?.shortages ?? [];
  if (!shortages.length) return null;
  return (
    <ul class="notice error doubts shortages" aria-label="Shortages">
      {shortages.map(({ job, description }) => (
        <li key={job + description}>
          {description}{" "}
          {desk && (
            <button type="button" class="link" onClick={() => rework(desk.draft, { job })}>
              Make up for it
            </button>
          )}
        </li>
      ))}
    </ul>
  );
}
