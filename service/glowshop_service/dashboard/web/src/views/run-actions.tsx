import { ExportFormat, type Run } from "@glowshop/client";
import { useSignal } from "@preact/signals";
import { useRef } from "preact/hooks";
import { api } from "../data/api";
import { save } from "../data/download";
import type { Plan } from "../data/plan";
import { canWrite, isActive, refreshRuns } from "../data/runs";
import { HOME_LINK } from "../route";
import { Dialog, Failure, useAction } from "./common";

const DOWNLOADS = [
  [ExportFormat.XLSX, "xlsx", "Workbook with dispatch lists"],
  [ExportFormat.CSV, "csv", "Table of operations"],
  [ExportFormat.HTML, "html", "Report"],
  [ExportFormat.PNG, "png", "Gantt chart, picture"],
  [ExportFormat.SVG, "svg", "Gantt chart, vector"],
  [ExportFormat.JSON, "json", "Schedule for programs"],
] as const;

async function download({ instance, schedule }: Plan, format: ExportFormat, suffix: string): Promise<void> {
  const { content, mediaType } = await api.exportSchedule({ instance, schedule, format });
  save(content, mediaType, `${instance.name ? `${instance.name}-` : ""}schedule.${suffix}`);
}

interface Props {
  run: Run;
  plan?: Plan;
  onReplan?(machine: string): void;
}

export function RunActions({ run, plan, onReplan }: Props) {
  const { busy, error, perform } = useAction();
  const menu = useRef<HTMLDetailsElement>(null);
  const confirming = useSignal(false);
  const { runId } = run;

  async function deleteRun(): Promise<void> {
    await api.deleteRun({ runId });
    await refreshRuns();
    location.hash = HOME_LINK;
  }

  return (
    <>
      <div class="actions">
        {busy && <i class="spinner" />}
        {canWrite.value && !isActive(run) && (
          <button type="button" class="quiet" onClick={() => (confirming.value = true)}>
            Delete
          </button>
        )}
        {plan && (
          <details ref={menu} class="menu">
            <summary class="button">Download</summary>
            <div>
              {DOWNLOADS.map(([format, suffix, label]) => (
                <button
                  key={suffix}
                  type="button"
                  onClick={() => {
                    menu.current?.removeAttribute("open");
                    perform(() => download(plan, format, suffix));
                  }}
                >
                  {label} <small>.{suffix}</small>
                </button>
              ))}
            </div>
          </details>
        )}
        {plan && onReplan && (
          <button type="button" class="primary" onClick={() => onReplan(plan.schedule.bottlenecks[0] ?? "")}>
            Mark a machine down
          </button>
        )}
        {canWrite.value && isActive(run) && (
          <button
            type="button"
            class="primary"
            disabled={busy}
            onClick={() => perform(() => api.stopRun({ runId }))}
          >
            Stop and keep the best
          </button>
        )}
      </div>
      <Failure error={error} />
      {confirming.value && (
        <Dialog
          title="Delete this run?"
          submit="Delete"
          onSubmit={deleteRun}
          onClose={() => (confirming.value = false)}
        >
          <p>Its instance and its schedule are removed for everyone, for good.</p>
        </Dialog>
      )}
    </>
  );
}
