/** The text editor: CodeMirror, with the findings underlined. */

import { isolateHistory, undo, undoDepth } from "@codemirror/commands";
import { json } from "@codemirror/lang-json";
import { xml } from "@codemirror/lang-xml";
import { HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { type Diagnostic, lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import {
  Compartment,
  EditorState,
  type Extension,
  type Text,
  type Transaction,
} from "@codemirror/state";
import { EditorView, keymap, lineNumbers, placeholder } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { basicSetup, minimalSetup } from "codemirror";

import { type Assistant, assistance } from "./assistance.ts";
import { hangingIndent } from "./hanging.ts";
import type { Finding, Fix } from "./protocol.ts";

/** In characters. Colouring and wrapping a longer text would slow typing. */
const LONGEST_COLOURED = 1_000_000;

const RICH = [basicSetup, EditorView.lineWrapping, hangingIndent];
const MODES = {
  json: [RICH, json()],
  xml: [RICH, xml()],
  // With no matching of brackets, which reads a whole line however long it is.
  plain: [minimalSetup, lineNumbers(), keymap.of([...searchKeymap, ...lintKeymap])],
};
const mode = new Compartment();
/** Holds what the editor adds to whichever file it shows. */
const assisted = new Compartment();

const colours = HighlightStyle.define([
  { tag: [tags.propertyName, tags.tagName, tags.attributeName], color: "var(--accent)" },
  { tag: [tags.string, tags.attributeValue], color: "var(--valid)" },
  { tag: [tags.number, tags.bool, tags.null], color: "var(--warning)" },
  { tag: tags.comment, color: "var(--muted)" },
]);

export function isXml(text: Text): boolean {
  return text.sliceString(0, 200).trimStart().startsWith("<");
}

function modeOf(text: Text): Extension {
  if (text.length > LONGEST_COLOURED) return MODES.plain;
  return isXml(text) ? MODES.xml : MODES.json;
}

function followMode(transaction: Transaction): Pick<Transaction, "effects"> | null {
  const wanted = modeOf(transaction.newDoc);
  return mode.get(transaction.startState) === wanted
    ? null
    : { effects: [mode.reconfigure(wanted)] };
}

/** A file's text, with its own cursor and undo history. */
export function stateOf(doc: Text, isReadOnly: boolean): EditorState {
  const extensions = [
    EditorState.readOnly.of(isReadOnly),
    assisted.of([]),
    mode.of(modeOf(doc)),
    lintGutter(),
    syntaxHighlighting(colours),
    EditorState.transactionExtender.of(followMode),
    placeholder(
      isReadOnly
        ? "This file has no text to show."
        : "Paste a FHIR resource here, as JSON or XML.\nOr drop files, a folder, a zip or a table on this page.",
    ),
    EditorView.contentAttributes.of({ "aria-label": "The resource's text" }),
  ];
  return EditorState.create({ doc, extensions });
}

export class Editor {
  readonly #view: EditorView;
  /** The text that the findings are about. Their places mean nothing in any other. */
  #checked: Text | undefined;

  readonly #assistance: Extension;
  readonly #onFix: (finding: Finding) => void;

  constructor(
    parent: HTMLElement,
    assistant: Assistant,
    onUpdate: (transaction: Transaction) => void,
    onFix: (finding: Finding) => void,
  ) {
    this.#onFix = onFix;
    this.#assistance = assistance(assistant);
    this.#view = new EditorView({
      parent,
      dispatchTransactions(transactions, view): void {
        view.update(transactions);
        transactions.forEach(onUpdate);
      },
    });
  }

  show(state: EditorState): void {
    this.#view.setState(state);
    this.#view.dispatch({ effects: assisted.reconfigure(this.#assistance) });
  }

  get canUndo(): boolean {
    return undoDepth(this.#view.state) > 0;
  }

  undo(): void {
    undo(this.#view);
  }

  /** Whether the findings are about the text as it is now. */
  get isChecked(): boolean {
    return this.#view.state.doc === this.#checked;
  }

  focus(): void {
    this.#view.focus();
  }

  underline(findings: Finding[]): void {
    const { state } = this.#view;
    this.#checked = state.doc;
    this.#view.dispatch(
      setDiagnostics(
        state,
        findings.map((finding) => this.#diagnostic(finding)),
      ),
    );
  }

  /** Selects the text inside any quotes, so that typing over it keeps them. */
  goTo({ from, to }: Finding): void {
    const { doc } = this.#view.state;
    const [start, end] = [Math.min(from, doc.length), Math.min(to, doc.length)];
    const quotes = /^(["']).*\1$/s.test(doc.sliceString(start, end)) ? 1 : 0;
    const selection = { anchor: start + quotes, head: end - quotes };
    this.#view.dispatch({
      selection,
      effects: EditorView.scrollIntoView(selection.anchor, { y: "center" }),
    });
    this.#view.focus();
  }

  /** Does nothing if the text has changed since it was checked. */
  apply({ changes }: Fix): void {
    if (!this.isChecked || this.#view.state.readOnly) return;
    this.#view.dispatch({
      annotations: isolateHistory.of("full"),
      changes,
      selection: { anchor: changes[0]?.from ?? 0 },
      scrollIntoView: true,
    });
    this.#view.focus();
  }

  replaceAll(insert: string): void {
    const { doc, selection } = this.#view.state;
    const anchor = Math.min(selection.main.head, insert.length);
    this.#view.dispatch({
      annotations: isolateHistory.of("full"),
      changes: { from: 0, to: doc.length, insert },
      selection: { anchor },
    });
  }

  #diagnostic(finding: Finding): Diagnostic {
    const { from, to, issue, fix } = finding;
    const message = issue.help === null ? issue.message : `${issue.message}\n${issue.help}`;
    const actions = (fix ? [fix] : []).map((it) => ({
      name: fixLabel(it),
      apply: (): void => {
        this.#onFix(finding);
      },
    }));
    return { from, to, severity: issue.severity, source: issue.id, message, actions };
  }
}

/** It shows the text that will be written, unless the fix's own words do. */
export function fixLabel({ isSafe, message, changes }: Fix): string {
  const LONGEST_SHOWN = 120;
  const texts = new Set(changes.map(({ insert }) => insert.replace(/\s+/g, " ").trim()));
  const unsaid = [...texts].filter((text) => !message.includes(text.replace(/^"|"$/g, "")));
  const written = unsaid.join(" … ");
  const shown = written.length > LONGEST_SHOWN ? `${written.slice(0, LONGEST_SHOWN)}…` : written;
  return `${isSafe ? "Fix" : "Guess"}: ${message}${shown && ` → ${shown}`}`;
}
