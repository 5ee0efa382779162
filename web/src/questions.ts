/** Asks in plain words for one trial's numbers or a review's table, and has the engine make FHIR of them. */

import { byId, element } from "./dom.ts";
import type { Imported, Issue, NamedBytes, TableOptions } from "./protocol.ts";

type Importer = (table: NamedBytes, options: TableOptions) => Promise<Imported>;
/** Is given the new file, and the warnings on its table. */
type OnMade = (name: string, bundle: string, warnings: string[]) => void;

/** The heading of each column of a table, with the question that fills it for one trial. */
const COUNTS = {
  events_intervention: "In the first group, how many had the outcome?",
  total_intervention: "How many were in the first group?",
  events_comparator: "In the second group, how many had the outcome?",
  total_comparator: "How many were in the second group?",
};
const MEANS = {
  mean_intervention: "The first group's mean",
  sd_intervention: "The first group's standard deviation",
  total_intervention: COUNTS.total_intervention,
  mean_comparator: "The second group's mean",
  sd_comparator: "The second group's standard deviation",
  total_comparator: COUNTS.total_comparator,
};
const EFFECT = {
  estimate: "The hazard ratio",
  lower: "The lower end of its 95% confidence interval",
  upper: "The upper end of its 95% confidence interval",
};
const COLUMNS_BY_MEASURE: Record<string, Record<string, string>> = { md: MEANS, smd: MEANS, hr: EFFECT };

export function isTable(name: string): boolean {
  return /\.(csv|tsv|xlsx)$/i.test(name);
}

export class Questions {
  readonly #dialog = byId("results-dialog", HTMLDialogElement);
  readonly #form = byId("questions", HTMLFormElement);
  readonly #measure = byId("measure", HTMLSelectElement);
  readonly #trialFields = byId("trial-fields", HTMLFieldSetElement);
  readonly #tableFile = byId("table-file", HTMLInputElement);
  readonly #tableText = byId("table-text", HTMLTextAreaElement);
  readonly #faults = byId("table-faults", HTMLElement);
  #isTrial = true;

  constructor(importTable: Importer, onMade: OnMade) {
    this.#measure.addEventListener("change", this.#askForNumbers.bind(this));
    // The table is the one that was given last.
    this.#tableText.addEventListener("input", () => (this.#tableFile.value = ""));
    this.#tableFile.addEventListener("change", () => (this.#tableText.value = ""));
    byId("cancel-results", HTMLElement).addEventListener("click", () => {
      this.#dialog.close();
    });
    this.#form.addEventListener("submit", (event) => {
      event.preventDefault();
      this.#make(importTable, onMade).catch((error: unknown) => {
        this.#showFaults([(error as Error).message]);
      });
    });
  }

  askAboutTrial(): void {
    this.#open(true);
  }

  askAboutReview(table?: File): void {
    if (table) {
      const transfer = new DataTransfer();
      transfer.items.add(table);
      this.#tableFile.files = transfer.files;
      this.#tableText.value = "";
    }
    this.#open(false);
  }

  #open(isTrial: boolean): void {
    this.#isTrial = isTrial;
    const title = isTrial ? "The result of one trial" : "A review from a table";
    byId("results-title", HTMLElement).textContent = title;
    const isShown = { "trial-fields": isTrial, "table-fields": !isTrial, "review-fields": !isTrial };
    for (const [id, isOn] of Object.entries(isShown)) {
      const fields = byId(id, HTMLFieldSetElement);
      fields.hidden = fields.disabled = !isOn;
    }
    // A table may answer these in columns of its own.
    for (const name of ["population", "intervention", "comparator", "outcome"]) {
      (this.#form.elements.namedItem(name) as HTMLInputElement).required = isTrial;
    }
    this.#askForNumbers();
    this.#showFaults([]);
    if (!this.#dialog.open) this.#dialog.showModal();
  }

  /** Those that the measure needs. What was typed for a question that stays is kept. */
  #askForNumbers(): void {
    const typed = new Map(this.#trialInputs().map((input) => [input.title, input.value]));
    const columns = {
      study: "What is the trial called?",
      ...(COLUMNS_BY_MEASURE[this.#measure.value] ?? COUNTS),
    };
    const ask = ([title, question]: [string, string]): HTMLElement => {
      const kind = title === "study" ? {} : { type: "number", step: "any" };
      const input = element("input", { title, value: typed.get(title) ?? "", required: true, ...kind });
      return element("label", {}, question, input);
    };
    const legend = element("legend", {}, "The trial");
    this.#trialFields.replaceChildren(legend, ...Object.entries(columns).map(ask));
  }

  /** Each has its column's heading as its title. */
  #trialInputs(): HTMLInputElement[] {
    return [...this.#trialFields.querySelectorAll("input")];
  }

  async #make(importTable: Importer, onMade: OnMade): Promise<void> {
    const table = await this.#table();
    const { bundle, issues } = await importTable(table, this.#options());
    const sentences = issues.map((issue) => this.#sentence(issue));
    if (bundle === null) {
      this.#showFaults(sentences);
      return;
    }
    this.#dialog.close();
    onMade(`${table.name.replace(/\.\w+$/, "")}.json`, bundle, sentences);
  }

  async #table(): Promise<NamedBytes> {
    const encoded = (text: string): Uint8Array => new TextEncoder().encode(text);
    if (this.#isTrial) {
      const row = (cell: (input: HTMLInputElement) => string): string =>
        this.#trialInputs()
          .map((input) => `"${cell(input).replaceAll('"', '""')}"`)
          .join(",");
      const text = `${row(({ title }) => title)}\n${row(({ value }) => value)}\n`;
      return { name: "trial.csv", bytes: encoded(text) };
    }
    const file = this.#tableFile.files?.[0];
    if (file) return { name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) };
    if (this.#tableText.value.trim() === "") throw new Error("Choose a file, or paste the cells.");
    return { name: "review.txt", bytes: encoded(this.#tableText.value) };
  }

  #options(): TableOptions {
    // A number field gives its value with a point, whatever the user's language.
    const options: TableOptions = this.#isTrial ? { decimal_mark: "point" } : {};
    new FormData(this.#form).forEach((entry, name) => {
      const value = (entry as string).trim();
      if (value !== "") options[name] = name === "columns" ? value.split(/\s*\n\s*/) : value;
    });
    return options;
  }

  #sentence({ message, help, line }: Issue): string {
    const place = this.#isTrial ? "" : `Row ${String(line)}: `;
    return `${place}${message}${help === null ? "" : `; ${help}`}`;
  }

  #showFaults(sentences: string[]): void {
    this.#faults.replaceChildren(...sentences.map((sentence) => element("li", {}, sentence)));
    if (sentences.length > 0) this.#faults.scrollIntoView({ block: "nearest" });
  }
}
