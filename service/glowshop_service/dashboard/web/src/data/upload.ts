// A planner's files and all that was said of them. The server reads them again after each change.
import { clearField, create, fromJson, type JsonObject, toJson } from "@bufbuild/protobuf";
import {
  type ImportInstanceResponse,
  type ImportOptions,
  ImportOptionsSchema,
  type Mapping,
  MappingSchema,
  type SavedMapping,
  type SheetMapping,
} from "@glowshop/client";
import { batch, signal } from "@preact/signals";
import { api } from "./api";
import { moveBrowserMappings } from "./browser-mappings";
import { areAlike, edited, saveAsNew, sheetsOf } from "./mappings";

export interface PickedFile {
  name: string;
  content: Uint8Array;
}

export type OptionName = Exclude<keyof ImportOptions, `$${string}` | "mapping" | "strict">;

const DELIMITED = /\.(csv|tsv)$/i;
const WHOLE_PLANT = /\.(json|fjs|jsp|jss)$/i;

const stemOf = ({ name }: PickedFile) => name.replace(/\.[^.]*$/, "");
const textOf = (name: OptionName, mapping?: Mapping) =>
  String((mapping && (toJson(MappingSchema, mapping) as JsonObject)[name]) ?? "");

export class Upload {
  readonly files = signal<PickedFile[]>([]);
  readonly example = signal("");
  readonly plant = signal("");
  /** Unset until these files have been read once. */
  readonly response = signal<ImportInstanceResponse | undefined>(undefined);
  readonly error = signal<unknown>(undefined);
  readonly isReading = signal(false);
  /** Whether anything has changed since the response. */
  readonly isStale = signal(false);
  /** The whole mapping. It begins with the preview's sheets and columns, in their order. */
  readonly mapping = signal(create(MappingSchema));
  /** The plant's mapping that this one started from. */
  readonly saved = signal<SavedMapping | undefined>(undefined);
  readonly isUnsaved = signal(false);
  /** Roles and meanings hold for tomorrow's export too, but an option alone may be meant for today. */
  readonly wantsSaving = signal(false);
  /** Files that were just added, and earlier ones of which they may be a newer version. */
  readonly rivalry = signal<{ added: PickedFile[]; earlier: PickedFile[] } | undefined>(undefined);
  private readonly typed = signal<Partial<Record<OptionName, string>>>({});
  /** A mapping from a file, or an empty one, in place of the saved one. */
  private readonly loaded = signal<Mapping | undefined>(undefined);
  /** Until the planner has edited the mapping, the server looks for a saved one. */
  private isEdited = false;
  /** Files that no reading has seen yet. */
  private fresh?: PickedFile[];
  /** Whether anything was said before they came. What is typed while they are read is meant for them. */
  private hasSaidBefore = false;
  /** Counts the changes. A response that comes after another change is dropped. */
  private turn = 0;
  private readTurn = 0;
  private reading = Promise.resolve();

  constructor(
    plant: string,
    private readonly usualZone = "",
  ) {
    this.plant.value = plant;
  }

  get hasSource(): boolean {
    return this.files.value.length > 0 || this.example.value !== "";
  }

  /** A mapping is known by the headers of a planner's own files, and must not hold an option that is refused. */
  get canSave(): boolean {
    const { preview, violations = [] } = this.response.value ?? {};
    const isSound = !violations.some(({ field }) => MappingSchema.fields.some(({ name }) => name === field));
    return this.isUnsaved.value && this.files.value.length > 0 && !!preview?.sheets.length && isSound;
  }

  /** A file replaces the one of its name. Delimited text joins the others, since it holds only one table. */
  async pick(picked: File[], { joins = false } = {}): Promise<void> {
    if (!picked.length) return;
    // At once: a browser refuses to read a file after it has changed on disk.
    const files = await Promise.all(
      picked.map(async (file) => ({ name: file.name, content: new Uint8Array(await file.arrayBuffer()) })),
    );
    const others = this.files.value.filter(({ name }) => !files.some((file) => file.name === name));
    const added = files.filter(({ name }) => !this.files.value.some((file) => file.name === name));
    const areTables = added.every(({ name }) => DELIMITED.test(name));
    const keepsOthers = joins || (areTables && !others.some(({ name }) => WHOLE_PLANT.test(name)));
    this.setSource(keepsOthers ? [...others, ...files] : files, "", added);
  }

  pickExample(name: string): void {
    this.startAfresh();
    this.setSource([], name, []);
  }

  remove(files: PickedFile[]): void {
    const left = this.files.value.filter((file) => !files.includes(file));
    this.setSource(left, "", []);
  }

  setPlant(plant: string): void {
    this.plant.value = plant;
    this.isStale.value = true;
    this.turn++;
    if (!this.isEdited) return;
    // What was saved before the plant was named belongs to this one too.
    this.saved.value = undefined;
    this.isUnsaved.value = true;
  }

  /** An option as the planner or the mapping has set it, in the text of its JSON. Empty is automatic. */
  option(name: OptionName): string {
    return this.typed.value[name] ?? textOf(name, this.loaded.value ?? this.saved.value?.mapping);
  }

  /** An option as it was used, which may be what the files showed. */
  optionUsed(name: OptionName): string {
    return textOf(name, this.mapping.value);
  }

  setOption(name: OptionName, text: string): void {
    this.typed.value = { ...this.typed.value, [name]: text };
    this.isStale.value = true;
    this.turn++;
    if (name === "origin") return;
    this.isUnsaved.value = true;
    if (text.trim()) return;
    this.mapping.value = edited(this.mapping.value, (copy) => clearField(copy, MappingSchema.field[name]));
    this.isEdited ||= this.saved.value !== undefined;
  }

  /** Changes what is said of the sheet with this index in the preview. */
  editSheet(index: number, edit: (sheet: SheetMapping) => void): void {
    this.tell(
      edited(this.mapping.value, ({ sheets }) => {
        const sheet = sheets[index];
        if (!sheet) return;
        // The roles of columns hold only under that of their sheet.
        sheet.role ||= this.response.value?.preview?.sheets[index]?.mapping?.role ?? "";
        edit(sheet);
      }),
    );
  }

  load(mapping: Mapping): void {
    this.typed.value = { origin: this.typed.value.origin };
    this.loaded.value = mapping;
    // Its sheets are not yet in the preview's order.
    this.response.value = undefined;
    this.tell(mapping);
  }

  readWithoutMapping(): void {
    this.load(create(MappingSchema));
    this.saved.value = undefined;
    this.isUnsaved.value = this.wantsSaving.value = false;
  }

  async saveMapping(): Promise<void> {
    await this.settled();
    if (this.isStale.value) throw this.error.value;
    const [plant, mapping, saved] = [this.plant.value.trim(), this.mapping.value, this.saved.value];
    const { turn } = this;
    const { savedMapping } = saved
      ? await api.saveMapping({ plant, name: saved.name, mapping })
      : await saveAsNew(plant, this.files.value.map(stemOf).join(", "), mapping);
    this.isEdited = true;
    this.saved.value = savedMapping;
    this.wantsSaving.value = true;
    if (turn === this.turn) this.isUnsaved.value = false;
  }

  async forgetMapping({ plant, name }: SavedMapping): Promise<void> {
    await api.deleteMapping({ plant, name });
    this.startAfresh();
    this.read();
  }

  read(): void {
    const turn = ++this.turn;
    this.isStale.value = this.isReading.value = true;
    this.error.value = undefined;
    const reading = this.readAs(turn)
      .catch((error) => {
        if (turn === this.turn) this.error.value = error;
      })
      .finally(() => {
        if (reading === this.reading) this.isReading.value = false;
      });
    this.reading = reading;
    this.readTurn = turn;
  }

  /** Waits until the response is that for all that has been entered, or the reading has failed. */
  async settled(): Promise<void> {
    if (this.error.value) this.read();
    while (this.isStale.value && !this.error.value) {
      if (this.readTurn !== this.turn) this.read();
      await this.reading;
    }
  }

  private tell(mapping: Mapping): void {
    this.mapping.value = mapping;
    this.isEdited = this.isUnsaved.value = this.wantsSaving.value = true;
    this.read();
  }

  private startAfresh(): void {
    batch(() => {
      this.typed.value = {};
      this.mapping.value = create(MappingSchema);
      this.saved.value = this.loaded.value = undefined;
      this.isEdited = this.isUnsaved.value = this.wantsSaving.value = false;
    });
  }

  private setSource(files: PickedFile[], example: string, added: PickedFile[]): void {
    if (!this.fresh) this.hasSaidBefore = this.isEdited || Object.values(this.typed.value).some(Boolean);
    // A question that is still open is asked again.
    const unanswered = [...(this.fresh ?? []), ...(this.rivalry.value?.added ?? [])];
    this.fresh = files.filter((file) => [...added, ...unanswered].some(({ name }) => name === file.name));
    batch(() => {
      this.files.value = files;
      this.example.value = example;
      this.response.value = this.rivalry.value = undefined;
    });
    if (this.hasSource) this.read();
    else this.turn++;
  }

  private async readAs(turn: number): Promise<void> {
    await moveBrowserMappings();
    let response = await this.request();
    if (turn === this.turn && this.fresh && this.dropWhatNoLongerFits(response))
      response = await this.request();
    if (turn === this.turn && this.supplyZone(response)) response = await this.request();
    if (turn !== this.turn) return;
    batch(() => {
      const { preview, savedMapping } = response;
      if (preview?.mapping) this.mapping.value = preview.mapping;
      if (!this.isEdited) this.saved.value = savedMapping;
      if (this.fresh) this.rivalry.value = rivalryOf(this.files.value, this.fresh, response);
      this.fresh = undefined;
      this.response.value = response;
      this.isStale.value = false;
    });
  }

  /** What was said holds for a mended file, but not for another export. Returns whether any of it went. */
  private dropWhatNoLongerFits({ preview, instance }: ImportInstanceResponse): boolean {
    const [said, found] = [this.mapping.value, sheetsOf(preview)];
    // A file that cannot even be opened tells nothing.
    if (!this.hasSaidBefore || !(found.length || instance)) return false;
    const sheets = said.sheets.filter((sheet) => found.some((other) => areAlike(sheet, other)));
    if (!sheets.length) {
      this.startAfresh();
      return true;
    }
    this.mapping.value = { ...said, sheets };
    return this.isEdited && sheets.length < said.sheets.length;
  }

  /** An export that revises a run is on that run's clocks by default. Returns whether that applied. */
  private supplyZone({ instance, preview }: ImportInstanceResponse): boolean {
    const isUnstated = instance?.origin && !instance.timeZone && this.typed.value.timeZone === undefined;
    if (!this.usualZone || !isUnstated || !preview?.sheets.length) return false;
    this.typed.value = { ...this.typed.value, timeZone: this.usualZone };
    return true;
  }

  private request(): Promise<ImportInstanceResponse> {
    const [first, ...moreFiles] = this.files.value;
    const { origin = "", wholeDueDay, ...texts } = this.typed.value;
    const options = fromJson(ImportOptionsSchema, {
      ...Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, text.trim() || null])),
      origin: origin.replace("T", " "),
      wholeDueDay: wholeDueDay ? wholeDueDay === "true" : null,
    });
    return api.importInstance({
      source: first ? { case: "file", value: first } : { case: "example", value: this.example.value },
      moreFiles,
      options: { ...options, mapping: this.isEdited ? this.mapping.value : undefined },
      plant: this.plant.value.trim(),
      preview: true,
    });
  }
}

/** Sheets of one kind add up, which is wrong if one file is another's mended copy or the next day's export. */
function rivalryOf(files: PickedFile[], added: PickedFile[], { preview }: ImportInstanceResponse) {
  const sheets = sheetsOf(preview);
  const isNamedAfter = (sheet: SheetMapping, file: PickedFile) => sheet.sheet === stemOf(file);
  // Delimited text gives its name to its sheet. The other sheets are the workbooks'.
  const sheetsIn = (file: PickedFile) =>
    sheets.some((sheet) => isNamedAfter(sheet, file))
      ? sheets.filter((sheet) => isNamedAfter(sheet, file))
      : sheets.filter((sheet) => !files.some((other) => isNamedAfter(sheet, other)));
  const areRivals = (one: SheetMapping, other: SheetMapping) =>
    one !== other && (areAlike(one, other) || (one.role !== "" && one.role === other.role));
  const earlier = files.filter(
    (file) =>
      !added.includes(file) &&
      sheetsIn(file).some((one) => added.flatMap(sheetsIn).some((other) => areRivals(one, other))),
  );
  return earlier.length ? { added, earlier } : undefined;
}
