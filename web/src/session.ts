/** What the user can do, and keeping the results in step with the text. */

import type { EditorState, Transaction } from "@codemirror/state";

import type { Assistant } from "./assistance.ts";
import { Client } from "./client.ts";
import { byId, download } from "./dom.ts";
import type { ChosenFile } from "./dropped.ts";
import { Editor } from "./editor.ts";
import { Files, type OpenFile } from "./files.ts";
import { indentJson } from "./indent.ts";
import { offerActions, offerChoices, offerFiles, settings, tallyOf } from "./pickers.ts";
import type { Calls, Completion, Finding, NamedBytes, NamedText, Outcome } from "./protocol.ts";
import { Results } from "./results.ts";

/** How long typing must pause before the text is checked, in milliseconds. */
const PAUSE = 200;

function cursorLine(state: EditorState): number {
  return state.doc.lineAt(state.selection.main.head).number;
}

export class Session {
  readonly files = new Files();
  readonly #client = new Client();
  readonly #editor = new Editor(
    byId("editor", HTMLElement),
    this.#assistant(),
    this.#onUpdate.bind(this),
    this.#applyFix.bind(this),
  );
  readonly #results = new Results(this.#editor, this.#followFlag.bind(this), this.#applyFix.bind(this));
  readonly #tell: (notice: string) => void;
  #outcome: Outcome | undefined;
  /** Counts the changes. An answer about an earlier one is dropped. */
  #revision = 0;
  #isChecking = false;
  #timer: number | undefined;
  /** Whether the engine has been loaded, and has filled the pickers. */
  #isLoaded = false;
  /** What to do once the text, as it is now, has been checked. */
  #afterCheck: ((outcome: Outcome) => void)[] = [];

  /** `tell` shows the user what is no finding. */
  constructor(tell: (notice: string) => void) {
    this.#tell = tell;
  }

  /** Asks the engine as it is set up to check files, but without the picked profile. */
  ask<Name extends keyof Calls>(name: Name, given: Calls[Name]["given"]): Promise<Calls[Name]["answer"]> {
    return this.#client.call(name, { ...settings(), profile: "" }, given);
  }

  async loadChoices(): Promise<void> {
    const choices = await this.ask("choices", null);
    offerChoices(choices);
    this.#isLoaded = true;
    if (choices.notices.length > 0) this.#tell(choices.notices.join("\n"));
  }

  get guides(): readonly NamedBytes[] {
    return this.#client.guides;
  }

  /** If the new guides cannot be loaded, the old ones stay. */
  async setGuides(guides: readonly NamedBytes[]): Promise<void> {
    const old = this.#client.guides;
    this.#client.guides = guides;
    try {
      await this.loadChoices();
    } catch (error) {
      this.#client.guides = old;
      throw error;
    } finally {
      this.checkSoon(0);
    }
  }

  add(texts: NamedText[]): OpenFile[] {
    const added = this.files.add(texts);
    this.showFile();
    return added;
  }

  /** Adds a file that exists nowhere else yet. */
  addNew(name: string, text: string): void {
    for (const file of this.files.add([{ name, text, isNamed: true }])) file.markSaved(undefined);
    this.showFile();
  }

  /** Opens what it can, shows the first invalid file, and then fails with what it could not open. */
  async open(chosen: ChosenFile[]): Promise<void> {
    const problems: string[] = [];
    const read = (file: ChosenFile): Promise<NamedText[]> =>
      this.#read(file).catch((error: unknown) => {
        problems.push(`${file.name}: ${(error as Error).message}`);
        return [];
      });
    const added = this.add((await Promise.all(chosen.map(read))).flat());
    this.#afterCheck.push(({ tallies }) => {
      const invalid = added.find(({ name }) => (tallyOf(tallies, name)?.errors ?? 0) > 0);
      const isUntouched = this.files.shown === added[0] && !this.files.shown.hasUnsavedChanges;
      if (invalid && invalid !== added[0] && isUntouched) this.show(invalid.name);
    });
    if (problems.length > 0) throw new Error(problems.join("\n"));
  }

  addBlank(): void {
    this.files.addBlank();
    this.showFile();
    this.#editor.focus();
  }

  indent(): void {
    this.#editor.replaceAll(indentJson(this.files.shown.doc.toString()));
  }

  undo(): void {
    this.#editor.undo();
  }

  async fixAll(): Promise<void> {
    const file = this.files.shown;
    const before = file.doc;
    const fixed = await this.#client.call("fix", settings(), file.toText());
    if (fixed === undefined) throw new Error("No finding has a fix that is safe to make unseen.");
    if (this.files.shown !== file || file.doc !== before)
      throw new Error("The text changed meanwhile, so nothing was fixed.");
    this.#editor.replaceAll(fixed.text);
    this.#tell(fixed.notes.join("\n"));
  }

  save(): void {
    this.files.shown.save();
    offerFiles(this.files, this.#outcome?.tallies);
  }

  async saveAll(): Promise<void> {
    const { written } = this.files;
    const saved = written.filter((file) => file.canBeSaved).map((file) => ({ file, doc: file.doc }));
    download("files.zip", await this.ask("pack", saved.map(({ file }) => file.toSaved())));
    for (const { file, doc } of saved) file.markSaved(doc);
    offerFiles(this.files, this.#outcome?.tallies);
    const lost = written.filter((file) => !file.canBeSaved).map(({ name }) => name);
    if (lost.length > 0) throw new Error(`The zip lacks what could not be unpacked: ${lost.join(", ")}`);
  }

  async saveReport(): Promise<void> {
    download("report.html", await this.#client.call("report", settings(), this.#texts()));
  }

  async saveTable(): Promise<void> {
    download("results.csv", await this.#client.call("table", settings(), this.#texts()));
  }

  show(name: string): void {
    this.files.show(name);
    this.showFile();
  }

  showFile(): void {
    this.#afterCheck = [];
    this.#editor.show(this.files.shown.state);
    offerFiles(this.files, this.#outcome?.tallies);
    this.#results.clear(this.#isLoaded ? "Checking…" : "Loading the validator…");
    this.checkSoon(0);
  }

  checkSoon(pause: number): void {
    offerActions(this.files, this.#editor.canUndo);
    this.#revision += 1;
    this.#results.markStale();
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => void this.#check(), pause);
  }

  #texts(): NamedText[] {
    return this.files.written.map((file) => file.toText());
  }

  async #read({ name, file, isNamed }: ChosenFile): Promise<NamedText[]> {
    const bytes = new Uint8Array(await file.arrayBuffer());
    const texts = await this.ask("unpack", { name, bytes, isNamed });
    if (texts.length === 0) throw new Error("it holds no JSON or XML file");
    return texts;
  }

  #assistant(): Assistant {
    return {
      complete: (at): Promise<Completion[]> => {
        const { shown, written } = this.files;
        const others = written.filter((file) => file !== shown).map((file) => file.toText());
        return this.#client.call("complete", settings(), { own: shown.toText(), at, others });
      },
      describe: (at) => this.#client.call("describe", settings(), { own: this.files.shown.toText(), at }),
    };
  }

  #onUpdate({ state, startState, docChanged }: Transaction): void {
    this.files.shown.state = state;
    const isOnOtherResource =
      this.#outcome?.isStream && cursorLine(state) !== cursorLine(startState);
    if (docChanged || isOnOtherResource) this.checkSoon(PAUSE);
  }

  /** A fix that is clicked while the text is being checked is made once its place is known again. */
  #applyFix(clicked: Finding): void {
    if (this.files.shown.bytes) {
      this.#tell("Convert the file to UTF-8 first.");
    } else if (this.#editor.isChecked && clicked.fix) {
      this.#editor.apply(clicked.fix);
    } else {
      this.#afterCheck.push(({ findings }) => {
        const { id, path, message } = clicked.issue;
        const [same, ...others] = findings.filter(
          ({ issue }) => issue.id === id && issue.path === path && issue.message === message,
        );
        if (same?.fix && others.length === 0) this.#applyFix(same);
        else if (same) this.#tell("The text changed meanwhile. Click the fix again.");
      });
    }
  }

  /** One check runs at a time, so a slow one cannot pile others up behind it. */
  async #check(): Promise<void> {
    if (this.#isChecking) return;
    this.#isChecking = true;
    const revision = this.#revision;
    const outcome = await this.#outcomeNow().catch((error: unknown) => (error as Error).message);
    this.#isChecking = false;
    byId("retry", HTMLElement).hidden = this.#isLoaded;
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
  async #outcomeNow(): Promise<Outcome | string> {
    if (!this.#isLoaded) await this.loadChoices();
    const { written, shown } = this.files;
    if (shown.isBlank) return "Nothing to check yet";
    const given = { texts: this.#texts(), shown: written.indexOf(shown), line: cursorLine(shown.state) };
    return this.#client.call("check", settings(), given);
  }

  #show(outcome: Outcome): void {
    this.#outcome = outcome;
    this.#editor.underline(outcome.findings);
    this.#results.show(outcome, this.files.shown.name);
    offerFiles(this.files, outcome.tallies);
    // Once one of these has changed the text, the others wait for the next check.
    const revision = this.#revision;
    while (revision === this.#revision && this.#afterCheck.length > 0) {
      this.#afterCheck.shift()?.(outcome);
    }
  }

  /** A row may be drawn from another file, and then its finding is there too. */
  #followFlag(id: string): void {
    if (this.#results.reveal(id)) return;
    const resource = Number.parseInt(id.slice(1));
    const owner = Object.entries(this.#outcome?.tallies ?? {}).find(([, { resources }]) =>
      resources.includes(resource),
    );
    if (!owner) return;
    this.show(owner[0]);
    this.#afterCheck.push(() => this.#results.reveal(id));
  }
}
