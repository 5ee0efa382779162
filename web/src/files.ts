/** The files that are open. They live in this tab's memory, and nowhere else. */

import { EditorState, type Text } from "@codemirror/state";

import { download } from "./dom.ts";
import { isXml, stateOf } from "./editor.ts";
import type { NamedText } from "./protocol.ts";

/** It has no extension, so the engine tells its format by its content. */
const UNTITLED = "untitled";

export class OpenFile {
  name: string;
  /** The file as it came, while that is what is checked. Its text cannot be edited until then. */
  bytes: Uint8Array | undefined;
  readonly #archive: string | undefined;
  #state: EditorState | undefined;
  readonly #isNamed: boolean;
  /** The editor's lines end in a line feed, whatever the file's did. */
  readonly #lineBreak: string;
  #opened: Text;
  /** The text as it is on the user's disk, if it is there. */
  #saved: Text | undefined;

  constructor({ name, text, isNamed, bytes, archive }: NamedText) {
    this.name = name;
    this.bytes = bytes;
    this.#archive = archive;
    this.#isNamed = isNamed;
    this.#lineBreak = /\r\n?|\n/.exec(text)?.[0] ?? "\n";
    this.#opened = this.#saved = EditorState.create().toText(text);
  }

  /** Made when the file is first shown, since an archive may hold hundreds. */
  get state(): EditorState {
    return (this.#state ??= stateOf(this.#opened, this.bytes !== undefined));
  }

  set state(state: EditorState) {
    this.#state = state;
  }

  get doc(): Text {
    return this.#state?.doc ?? this.#opened;
  }

  get isBlank(): boolean {
    return this.doc.length === 0 && this.bytes === undefined;
  }

  get hasUnsavedChanges(): boolean {
    return this.#saved === undefined || !this.doc.eq(this.#saved);
  }

  toText(): NamedText {
    const { name, bytes, doc } = this;
    return { name, text: doc.toString(), isNamed: this.#isNamed, bytes, archive: this.#archive };
  }

  /** Reads the bytes in an encoding, and from then on goes by the text. An empty one takes the text as shown. */
  convert(encoding: string): void {
    const text = encoding ? new TextDecoder(encoding).decode(this.bytes) : this.doc.toString();
    const declared = /^(\s*<\?xml[^>]*\sencoding\s*=\s*["'])[^"']*/;
    this.#opened = EditorState.create().toText(text.replace(declared, "$1UTF-8"));
    this.bytes = this.#state = this.#saved = undefined;
  }

  /** Whether this is all there is to the file: it could be unpacked. */
  get canBeSaved(): boolean {
    return this.#archive === undefined;
  }

  /** As it is written to disk: with its own line breaks, and with the ending that its content has. */
  toSaved(): NamedText {
    const { doc, bytes } = this;
    const unzipped = this.name.replace(/\.gz$/i, "");
    const name = bytes ? unzipped : withEndingOf(doc, unzipped);
    return { name, text: doc.sliceString(0, doc.length, this.#lineBreak), isNamed: true, bytes };
  }

  markSaved(doc: Text | undefined): void {
    this.#saved = doc;
  }

  save(): void {
    const { name, text } = this.toSaved();
    download(name.replace(/^.*\//, ""), text);
    this.markSaved(this.doc);
  }
}

function withEndingOf(doc: Text, name: string): string {
  const ending = extensionOf(doc);
  // One line of NDJSON looks like JSON.
  if (ending !== "xml" && /\.(ndjson|jsonl)$/i.test(name)) return name;
  return `${name.replace(/\.(json|ndjson|jsonl|xml)$/i, "")}.${ending}`;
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

  /** Shows the first, and gives all as they are now named. A file replaces one of its name only if nothing is lost by that. */
  add(texts: NamedText[]): OpenFile[] {
    if (texts.length === 0) return [];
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
    return [...added.values()];
  }

  renameShown(name: string): void {
    if (name === this.shown.name) return;
    if (this.#byName.has(name)) throw new Error(`Another file is called ${name} already.`);
    this.#byName.delete(this.shown.name);
    this.shown.name = name;
    this.#byName.set(name, this.shown);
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
