import type { ImportInstanceResponse, Instance } from "@glowshop/client";
import { useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { api } from "../data/api";
import { outlineOf } from "../data/plan";
import { Failure, useAction, Warnings } from "./common";

/** Reads a planner's file, and shows its children once that has given an instance. */
export function PlantUpload({ children }: { children(instance: Instance): ComponentChildren }) {
  const imported = useSignal<ImportInstanceResponse | undefined>(undefined);
  const { error, perform } = useAction();
  const read = (file: File) =>
    perform(async () => {
      imported.value = undefined;
      const value = { name: file.name, content: new Uint8Array(await file.arrayBuffer()) };
      imported.value = await api.importInstance({ source: { case: "file", value } });
    });
  const { instance, warnings = [] } = imported.value ?? {};
  return (
    <>
      <input type="file" onChange={({ currentTarget: { files } }) => files?.[0] && read(files[0])} />
      {instance && <p>{outlineOf(instance)}</p>}
      <Warnings warnings={warnings} />
      <Failure error={error} />
      {instance && children(instance)}
    </>
  );
}
