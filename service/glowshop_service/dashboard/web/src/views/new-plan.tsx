import type { Instance } from "@glowshop/client";
import { useSignal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import { api } from "../data/api";
import { save } from "../data/download";
import { connection, releases, startRun } from "../data/runs";
import { Failure, Field, TimeLimit, useAction } from "./common";
import { PlantUpload } from "./plant-upload";

async function downloadTemplate(): Promise<void> {
  const { content, mediaType } = await api.exportInstance({});
  save(content, mediaType, "template.xlsx");
}

export function NewPlan() {
  const examples = useSignal<string[]>([]);
  const { error, perform } = useAction();

  useEffect(() => {
    // A failure shows as the reconnecting notice, after which this runs again.
    api.listExamples({}).then(({ names }) => (examples.value = names), console.warn);
  }, [connection.value]);

  return (
    <div class="new-plan">
      <header>
        <h1>New plan</h1>
        <button type="button" class="link" onClick={() => perform(downloadTemplate)}>
          Download the template
        </button>
      </header>
      <Failure error={error} />
      <PlantUpload examples={examples.value}>
        {(instance, isSchedulable) => isSchedulable && <StartForm instance={instance} />}
      </PlantUpload>
    </div>
  );
}

function StartForm({ instance }: { instance: Instance }) {
  const seconds = useSignal(10);
  const plant = useSignal("");
  const { busy, error, perform } = useAction();
  return (
    <>
      <Failure error={error} />
      <form
        class="start"
        onSubmit={(event) => {
          event.preventDefault();
          perform(() => startRun(instance, seconds.value, plant.value.trim()));
        }}
      >
        <TimeLimit seconds={seconds.value} onChange={(value) => (seconds.value = value)} />
        <Field label="Plant">
          <input
            list="plants"
            placeholder="Only if there are several"
            value={plant.value}
            onInput={(event) => (plant.value = event.currentTarget.value)}
          />
        </Field>
        <datalist id="plants">
          {releases.value.map((run) => (
            <option key={run.runId} value={run.plant} />
          ))}
        </datalist>
        <button type="submit" class="primary" disabled={busy}>
          Start
        </button>
      </form>
    </>
  );
}
