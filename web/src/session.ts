/** What the user can do, and keeping the results in step with the text. */

import type { EditorState, Transaction } from "@codemirror/state";

import { Client } from "./client.ts";
import { byId, download } from "./dom.ts";
import { Editor } from "./editor.ts";
import { Files } from "./files.ts";
import { indentJson } from "./indent.ts";
import { offerActions, offerChoices, offerFiles, settings } from "./pickers.ts";
import type { NamedText, Outcome } from "./protocol.ts";
import { Results } from "./results.ts";

/** How long typing must pause before the text is checked, in milliseconds. */
const PAUSE = 200;

function cursorLine(state: EditorState): number {
  return state.doc.lineAt(state.selection.main.head).number;
}

export class Session {
  readonly files = new Files();
  readonly #client = new Client();
  readonly #editor = new Editor(byId("editor", HTMLElement), this.#onUpdate.bind(this));
  readonly #results = new Results(this.#editor, this.#followFlag.bind(this));
  #outcome: Outcome | undefined;
  /** Counts the changes. An answer about an earlier one is dropped. */
  #revision = 0;
  #isChecking = false;
  #timer: number | undefined;
  /** A finding to go to once its file has been checked. */
  #awaited: string | undefined;

  async loadChoices(): Promise<void> {
    offerChoices(await this.#client.call("choices", { ...settings(), profile: "" }, null));
  }

  add(texts: NamedText[]): void {
    this.files.add(texts);
    this.showFile();
  }

  /** Opens what it can, and then fails with what it could not. */
  async open(chosen: File[]): Promise<void> {
    const opened = await Promise.all(chosen.map((file) => this.#read(file)));
    this.add(opened.flatMap(({ texts }) => texts));
    const problems = opened.flatMap(({ problems }) => problems);
    if (problems.length > 0) throw new Error(problems.join("\n"));
  }

  addBlank(): void {
    this.files.addBlank();
    this.showFile();
    this.#editor.focus();
  }

  async addSkeleton(profile: string): Promise<void> {
    const text = await this.#client.call("skeleton", { ...settings(), profile: "" }, profile);
    this.add([{ name: `${profile}.json`, text, isNamed: true }]);
  }

  indent(): void {
    this.#editor.replaceAll(indentJson(this.files.shown.doc.toString()));
  }

  async fixAll(): Promise<void> {
    const file = this.files.shown;
    const before = file.doc;
    const fixed = await this.#client.call("fix", settings(), file.toText());
    if (fixed === undefined) throw new Error("No finding has a fix that is safe to make unseen.");
    if (this.files.shown !== file || file.doc !== before)
      throw new Error("The text changed meanwhile, so nothing was fixed.");
    this.#editor.replaceAll(fixed);
  }

  async saveReport(): Promise<void> {
    const texts = this.files.written.map((file) => file.toText());
    download("report.html", await this.#client.call("report", settings(), texts));
  }

  showFile(): void {
    this.#editor.show(this.files.shown.state);
    offerFiles(this.files, this.#outcome?.tallies);
    this.#results.clear("Checking…");
    this.checkSoon(0);
  }

  checkSoon(pause: number): void {
    offerActions(this.files);
    this.#revision += 1;
    this.#results.markStale();
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => void this.#check(), pause);
  }

  async #read(file: File): Promise<{ texts: NamedText[]; problems: string[] }> {
    try {
      const opened = await this.#client.call("open", settings(), {
        name: file.name,
        bytes: await file.arrayBuffer(),
      });
      if (opened.texts.length + opened.problems.length === 0)
        throw new Error("it holds no JSON or XML file");
      return opened;
    } catch (error) {
      return { texts: [], problems: [`${file.name}: ${(error as Error).message}`] };
    }
  }

  #onUpdate({ state, startState, docChanged }: Transaction): void {
    this.files.shown.state = state;
    const isOnOtherResource =
      this.#outcome?.isStream && cursorLine(state) !== cursorLine(startState);
    if (docChanged || isOnOtherResource) this.checkSoon(PAUSE);
  }

  /** One check runs at a time, so a slow one cannot pile others up behind it. */
  async #check(): Promise<void> {
    if (this.#isChecking) return;
    this.#isChecking = true;
    const revision = this.#revision;
    const outcome = await this.#ask().catch((error: unknown) => (error as Error).message);
    this.#isChecking = false;
    if (revision !== this.#revision) {
      this.checkSoon(PAUSE);
    } else if (typeof outcome === "string") {
      this.#editor.underline([]);
      this.#results.clear(outcome);
    } else {
      this.#show(outcome);
    }
  }

  /** The outcome, or why there is none. */
  async #ask(): Promise<Outcome | string> {
    const { written, shown } = this.files;
    if (shown.isBlank) return "Nothing to check yet";
    const given = {
      texts: written.map((file) => file.toText()),
      shown: written.indexOf(shown),
      line: cursorLine(shown.state),
    };
    return this.#client.call("check", settings(), given);
  }

  #show(outcome: Outcome): void {
    this.#outcome = outcome;
    this.#editor.underline(outcome.findings);
    this.#results.show(outcome, this.files.shown.name);
    offerFiles(this.files, outcome.tallies);
    if (this.#awaited !== undefined) this.#results.reveal(this.#awaited);
    this.#awaited = undefined;
  }

  /** A row may be drawn from another file, and then its finding is there too. */
  #followFlag(id: string): void {
    if (this.#results.reveal(id)) return;
    const resource = Number.parseInt(id.slice(1));
    const owner = Object.entries(this.#outcome?.tallies ?? {}).find(([, { resources }]) =>
      resources.includes(resource),
    );
    if (!owner) return;
    this.#awaited = id;
    this.files.show(owner[0]);
    this.showFile();
  }
}
