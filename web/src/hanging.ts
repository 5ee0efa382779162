/** Indents the rest of a wrapped line under its start, so that wrapping does not hide the nesting. */

import { type Extension, RangeSetBuilder, countColumn } from "@codemirror/state";
import {
  Decoration,
  type DecorationSet,
  type EditorView,
  ViewPlugin,
  type ViewUpdate,
} from "@codemirror/view";

/** In columns. A deeper indent would leave no room on a phone. */
const DEEPEST = 16;

function indents({ state, viewportLineBlocks }: EditorView): DecorationSet {
  const builder = new RangeSetBuilder<Decoration>();
  for (const block of viewportLineBlocks) {
    const { from, text } = state.doc.lineAt(block.from);
    const depth = countColumn(/^[ \t]*/.exec(text)?.[0] ?? "", state.tabSize);
    const style = `--hang: ${String(Math.min(depth + 2, DEEPEST))}ch`;
    builder.add(from, from, Decoration.line({ class: "hanging", attributes: { style } }));
  }
  return builder.finish();
}

class Hanging {
  decorations: DecorationSet;

  constructor(view: EditorView) {
    this.decorations = indents(view);
  }

  update({ view, docChanged, viewportChanged }: ViewUpdate): void {
    if (docChanged || viewportChanged) this.decorations = indents(view);
  }
}

export const hangingIndent: Extension = ViewPlugin.fromClass(Hanging, {
  decorations: (plugin) => plugin.decorations,
});
