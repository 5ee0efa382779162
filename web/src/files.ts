/** The files that are open. They live in this tab's memory, and nowhere else. */

import { EditorState, type Text } from "@codemirror/state";

import { download } from "./dom.ts";
import { isXml, stateOf } from "./editor.ts";
import type { NamedText } from "./protocol.ts";

/** It has no extension, so the engine tells its format by its content. */
const UNTITLED = "untitled";

export class OpenFile {
  readonly name: string;
  #state: EditorState | undefined;
  readonly #isNamed: boolean;
  /** The editor's lines end in a line feed, whatever the file's did. */
  readonly #lineBreak: string;
  readonly #opened: Text;
  #saved: Text;

  constructor({ name, text, isNamed }: NamedText) {
    this.name = name;
    this.#isNamed = isNamed;
    this.#lineBreak = /\r\n?|\n/.exec(text)?.[0] ?? "\n";
    this.#opened = this.#saved = EditorState.create().toText(text);
  }

  /** Made when the file is first shown, since an archive may hold hundreds. */
  get state(): EditorState {
    return (this.#state ??= stateOf(this.#opened));
  }

  set state(state: EditorState) {
    this.#state = state;
  }

  get doc(): Text {
    return this.#state?.doc ?? this.#opened;
  }

  get isBlank(): boolean {
    return this.doc.length === 0;
  }

  get hasUnsavedChanges(): boolean {
    return !this.doc.eq(this.#saved);
  }

  toText(): NamedText {
    return { name: this.name, text: this.doc.toString(), isNamed: this.#isNamed };
  }

  save(): void {
    const { doc } = this;
    const base = this.name.replace(/^.*\//, "").replace(/\.gz$/i, "");
    const name = base.includes(".") ? base : `${base}.${extensionOf(doc)}`;
    download(name, doc.sliceString(0, doc.length, this.#lineBreak));
    this.#saved = doc;
  }
}

/** As the engine reads a text whose name does not tell. */
function extensionOf(doc: Text): string {
  if (isXml(doc)) return "xml";
  const [first, second] = doc.toString().trim().split("\n", 2);
  return first !== undefined && second !== undefined && isJson(first) ? "ndjson" : "json";
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

function blank(): OpenFile {
  return new OpenFile({ name: UNTITLED, text: "", isNamed: true });
}

export class Files {
  shown = blank();
  readonly #byName = new Map([[this.shown.name, this.shown]]);

  get all(): OpenFile[] {
    return [...this.#byName.values()];
  }

  get written(): OpenFile[] {
    return this.all.filter((file) => !file.isBlank);
  }

  addBlank(): void {
    this.add([{ name: UNTITLED, text: "", isNamed: true }]);
  }

  /** Shows the first. A file replaces one of its name only if nothing is lost by that. */
  add(texts: NamedText[]): void {
    if (texts.length === 0) return;
    if (this.#byName.get(UNTITLED)?.isBlank) this.#byName.delete(UNTITLED);
    const added = new Map<string, OpenFile>();
    for (const text of texts) {
      const { doc } = new OpenFile(text);
      const isTaken = (name: string): boolean =>
        added.has(name) || this.#byName.get(name)?.doc.eq(doc) === false;
      let name = text.name;
      for (let copy = 2; isTaken(name); copy++) {
        name = text.name.replace(/[^/]*$/, (base) => `(${String(copy)}) ${base}`);
      }
      added.set(name, new OpenFile({ ...text, name }));
    }
    added.forEach((file, name) => this.#byName.set(name, file));
    this.show([...added.keys()][0] ?? UNTITLED);
  }

  show(name: string): void {
    this.shown = this.#byName.get(name) ?? this.shown;
  }

  closeShown(): void {
    this.#byName.delete(this.shown.name);
    this.shown = this.all[0] ?? blank();
    this.#byName.set(this.shown.name, this.shown);
  }
}
