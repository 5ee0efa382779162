/** What stands beside the text: the verdict, the findings, and the plots and tables. */

import { byId, count, element } from "./dom.ts";
import { type Editor, fixLabel } from "./editor.ts";
import { describe, tallyOf } from "./pickers.ts";
import type { Finding, Outcome } from "./protocol.ts";

export class Results {
  readonly #panel = byId("results", HTMLElement);
  readonly #verdict = byId("verdict", HTMLElement);
  readonly #about = byId("about", HTMLElement);
  readonly #findings = byId("findings", HTMLElement);
  /** A shadow root keeps the report's styles and the page's apart. */
  readonly #figures = byId("figures", HTMLElement).attachShadow({ mode: "open" });
  readonly #editor: Editor;

  /** `onFlag` is given the id of the finding that a flagged row links to. */
  constructor(editor: Editor, onFlag: (id: string) => void) {
    this.#editor = editor;
    this.#figures.addEventListener("click", (event) => {
      if (!(event.target instanceof HTMLAnchorElement)) return;
      event.preventDefault();
      onFlag(event.target.hash.slice(1));
    });
  }

  markStale(): void {
    this.#panel.ariaBusy = "true";
  }

  clear(verdict: string): void {
    this.#headline("info", verdict, "");
    this.#findings.replaceChildren();
    this.#figures.replaceChildren();
  }

  show(outcome: Outcome, name: string): void {
    const tally = tallyOf(outcome.tallies, name);
    if (!tally) {
      this.#headline("info", "Passed over", "This file holds no FHIR resource.");
    } else {
      const tone = tally.errors > 0 ? "error" : tally.warnings > 0 ? "warning" : "valid";
      this.#headline(
        tone,
        `${tally.errors > 0 ? "Not valid" : "Valid"}: ${describe(tally)}`,
        about(outcome),
      );
    }
    this.#findings.replaceChildren(...outcome.findings.map((finding) => this.#item(finding)));
    this.#figures.innerHTML = outcome.figures;
  }

  /** Whether the finding is in the list. */
  reveal(id: string): boolean {
    const button = document.getElementById(id);
    button?.scrollIntoView({ block: "nearest" });
    button?.click();
    return button !== null;
  }

  #headline(tone: string, verdict: string, detail: string): void {
    this.#panel.ariaBusy = "false";
    this.#verdict.className = tone;
    this.#verdict.textContent = verdict;
    this.#about.textContent = detail;
  }

  #item(finding: Finding): HTMLElement {
    const { id, issue, fix } = finding;
    const goTo = (): void => {
      this.#editor.goTo(finding);
    };
    const place = `${issue.severity} · ${issue.rule} · line ${String(issue.line)}, column ${String(issue.column)}`;
    const heading = [element("strong", {}, issue.message), element("small", {}, place)];
    const item = element(
      "li",
      { className: issue.severity },
      element("button", { id, className: "go", onclick: goTo }, ...heading),
    );
    if (issue.help !== null) item.append(element("p", {}, issue.help));
    if (fix) {
      const apply = (): void => {
        this.#editor.apply(fix);
      };
      item.append(element("button", { className: "fix", onclick: apply }, fixLabel(fix)));
    }
    return item;
  }
}

function about({ readAs, isStream, tallies, findingsLeftOut }: Outcome): string {
  const all = Object.values(tallies);
  const sum = (kind: "errors" | "warnings"): number =>
    all.reduce((total, tally) => total + tally[kind], 0);
  const sentences = [
    readAs &&
      `${isStream ? "The cursor's line is read" : "Read"} as ${readAs[0]}, FHIR ${readAs[1]}.`,
    all.length > 1 &&
      `The ${count(all.length, "open file")} have ${describe({ errors: sum("errors"), warnings: sum("warnings") })}.`,
    findingsLeftOut > 0 && `The list leaves out ${count(findingsLeftOut, "more finding")}.`,
  ];
  return sentences.filter(Boolean).join(" ");
}
