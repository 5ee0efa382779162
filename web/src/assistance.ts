/** Completion and hover in the editor. The engine supplies both, as it does to the language server. */

import {
  type Completion as Option,
  type CompletionContext,
  type CompletionResult,
  autocompletion,
  pickedCompletion,
} from "@codemirror/autocomplete";
import type { Extension } from "@codemirror/state";
import { type EditorView, type Tooltip, hoverTooltip } from "@codemirror/view";

import { element } from "./dom.ts";
import type { Completion, Description } from "./protocol.ts";

/** Answers for the file that is shown. */
export interface Assistant {
  complete(at: number): Promise<Completion[]>;
  describe(at: number): Promise<Description | undefined>;
}

/** In characters. In a longer text, suggestions come only on Ctrl+Space, since each reads it all. */
const LONGEST_FOR_UNASKED_SUGGESTIONS = 200_000;

export function assistance(assistant: Assistant): Extension {
  return [
    autocompletion({ override: [suggest.bind(null, assistant)], icons: false }),
    hoverTooltip((_, at) => describe(assistant, at), { hideOnChange: true }),
  ];
}

async function suggest(
  assistant: Assistant,
  context: CompletionContext,
): Promise<CompletionResult | null> {
  const isInString = context.matchBefore(/[{[,:\s]"[^"]*|^"[^"]*/) !== null;
  const isShort = context.state.doc.length <= LONGEST_FOR_UNASKED_SUGGESTIONS;
  if (!context.explicit && !(isInString && isShort)) return null;
  // The verdict says why the engine fails, so this need not.
  const completions = await assistant.complete(context.pos).catch(() => []);
  const from = completions[0]?.change.from;
  if (from === undefined) return null;
  // The engine's order is kept. Authors know a code by its display, so that is searched too.
  const typed = context.state.sliceDoc(from, context.pos).replace(/^"/, "").toLowerCase();
  const matching = completions.filter((it) => `${it.label} ${it.detail}`.toLowerCase().includes(typed));
  return { from, options: matching.map((it) => asOption(it, context)), filter: false };
}

function asOption(completion: Completion, { state }: CompletionContext): Option {
  const { label, detail, change, cursor, otherChanges } = completion;
  const apply = (view: EditorView, option: Option): void => {
    // The places are those of the text that the engine was given.
    if (view.state.doc !== state.doc) return;
    const others = state.changes(otherChanges);
    view.dispatch({
      changes: [...otherChanges, change],
      selection: { anchor: others.mapPos(change.from, 1) + cursor },
      annotations: pickedCompletion.of(option),
    });
  };
  return { label, detail, apply };
}

async function describe(assistant: Assistant, at: number): Promise<Tooltip | null> {
  const description = await assistant.describe(at).catch(() => undefined);
  if (!description) return null;
  const { from, to, path, facts } = description;
  const lines = facts.map(({ label, term, remark }) =>
    element("p", {}, `${label}: `, element("code", {}, term), remark && ` (${remark})`),
  );
  const dom = element("div", { className: "cm-description" }, element("strong", {}, path), ...lines);
  return { pos: from, end: to, create: () => ({ dom }) };
}
