// Whether an operation can go to a place: first by the page's own judgement, then by the server's.
import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { type Clock, spanText } from "../../data/clock";
import { type Drop, pinning } from "../../revising/drop";
import { useDesk } from "./desk";

// Only a place where the hand rests is worth a call.
const REST_MILLISECONDS = 200;

type Objections = string[] | "checking" | "unchecked";

export function useObjections(drop: Drop): Objections {
  const { draft } = useDesk();
  const answer = useSignal<{ place: string; objections: Objections } | undefined>(undefined);
  const place = `${drop.start} ${drop.isWhole} ${drop.row.id}`;
  useEffect(() => {
    if (drop.refusal) return;
    let isWanted = true;
    const timer = setTimeout(async () => {
      const objections = (await draft.objectionsTo(...pinning(draft, drop))) ?? "unchecked";
      if (isWanted) answer.value = { place, objections };
    }, REST_MILLISECONDS);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [place, drop.refusal]);
  if (drop.refusal) return [drop.refusal];
  return answer.value?.place === place ? answer.value.objections : "checking";
}

export const isRefusal = (objections: Objections): objections is [string, ...string[]] =>
  Array.isArray(objections) && objections.length > 0;

export function DropVerdict({
  drop,
  objections,
  clock,
}: {
  drop: Drop;
  objections: Objections;
  clock: Clock;
}) {
  const [tone, verdict] = isRefusal(objections)
    ? ["late-text", objections.join("; ")]
    : objections === "checking"
      ? ["muted", "Checking this place…"]
      : objections === "unchecked"
        ? ["muted", "This place could not be checked"]
        : ["good-text", "It can go here"];
  return (
    <div class="verdict" role="status">
      <p>
        <strong class={tone}>{verdict}</strong>
      </p>
      <p>
        {drop.row.id}, {spanText(clock, drop)}
      </p>
      {!isRefusal(objections) &&
        drop.effects.map((effect) => (
          <p key={effect} class="muted">
            {effect}
          </p>
        ))}
    </div>
  );
}
