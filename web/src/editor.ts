/** The text editor: CodeMirror, with the findings underlined. */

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
export function stateOf(doc: Text): EditorState {
  const extensions = [
    mode.of(modeOf(doc)),
    lintGutter(),
    syntaxHighlighting(colours),
    EditorState.transactionExtender.of(followMode),
    placeholder(
      "Paste a FHIR resource here, as JSON or XML.\nOr drop files or a zip on this page.",
    ),
    EditorView.contentAttributes.of({ "aria-label": "The resource's text" }),
  ];
  return EditorState.create({ doc, extensions });
}

export class Editor {
  readonly #view: EditorView;
  /** The text that the findings are about. Their places mean nothing in any other. */
  #checked: Text | undefined;

  constructor(parent: HTMLElement, onUpdate: (transaction: Transaction) => void) {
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

  goTo({ from, to }: Finding): void {
    const within = (offset: number): number => Math.min(offset, this.#view.state.doc.length);
    const selection = { anchor: within(from), head: within(to) };
    this.#view.dispatch({
      selection,
      effects: EditorView.scrollIntoView(selection.anchor, { y: "center" }),
    });
    this.#view.focus();
  }

  /** Does nothing if the text has changed since it was checked. */
  apply({ changes }: Fix): void {
    if (this.#view.state.doc !== this.#checked) return;
    this.#view.dispatch({
      changes,
      selection: { anchor: changes[0]?.from ?? 0 },
      scrollIntoView: true,
    });
    this.#view.focus();
  }

  replaceAll(insert: string): void {
    const { doc, selection } = this.#view.state;
    const anchor = Math.min(selection.main.head, insert.length);
    this.#view.dispatch({ changes: { from: 0, to: doc.length, insert }, selection: { anchor } });
  }

  #diagnostic({ from, to, issue, fix }: Finding): Diagnostic {
    const message = issue.help === null ? issue.message : `${issue.message}\n${issue.help}`;
    const actions = (fix ? [fix] : []).map((it) => ({
      name: fixLabel(it),
      apply: (): void => {
        this.apply(it);
      },
    }));
    return { from, to, severity: issue.severity, source: issue.rule, message, actions };
  }
}

export function fixLabel({ isSafe, message }: Fix): string {
  return `${isSafe ? "Fix" : "Guess"}: ${message}`;
}
