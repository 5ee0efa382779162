/** What stands beside the text: the verdict, the findings, and the plots and tables. */

import { byId, count, element } from "./dom.ts";
import { type Editor, fixLabel } from "./editor.ts";
import { describe, tallyOf } from "./pickers.ts";
import type { Finding, Outcome, Tally } from "./protocol.ts";

const NO_RESOURCE = "This file holds no FHIR resource.";

export class Results {
  readonly #panel = byId("results", HTMLElement);
  readonly #verdict = byId("verdict", HTMLElement);
  readonly #about = byId("about", HTMLElement);
  readonly #findings = byId("findings", HTMLElement);
  /** A shadow root keeps the report's styles and the page's apart. */
  readonly #figures = byId("figures", HTMLElement).attachShadow({ mode: "open" });
  /** The findings that are in the list, as JSON. */
  #listed = "";
  readonly #editor: Editor;
  readonly #onFix: (finding: Finding) => void;

  /** `onFlag` is given the id of the finding that a flagged row links to. */
  constructor(editor: Editor, onFlag: (id: string) => void, onFix: (finding: Finding) => void) {
    this.#onFix = onFix;
    this.#editor = editor;
    this.#figures.addEventListener("click", (event) => {
      // A figure's other links are downloads of its data, which work as they are.
      const link = (event.target as Element).closest('a[href^="#"]');
      if (!link) return;
      event.preventDefault();
      onFlag((link.getAttribute("href") ?? "").slice(1));
    });
  }

  markStale(): void {
    this.#panel.ariaBusy = "true";
  }

  clear(verdict: string): void {
    this.#headline("info", verdict, "");
    this.#findings.replaceChildren();
    this.#listed = "";
    this.#figures.replaceChildren();
    this.#figures.host.classList.remove("outdated");
  }

  show(outcome: Outcome, name: string): void {
    const own = tallyOf(outcome.tallies, name);
    const all = Object.values(outcome.tallies);
    if (all.length === 0) {
      this.#headline("info", "Passed over", NO_RESOURCE);
    } else {
      const total = totalOf(all);
      const tone = total.errors > 0 ? "error" : total.warnings > 0 ? "warning" : "valid";
      const ofOwn = own && all.length === 1 ? "" : `${own ? `This file has ${describe(own)}.` : NO_RESOURCE} `;
      this.#headline(tone, `${verdictOn(all)}: ${describe(total)}`, ofOwn + about(outcome));
    }
    // A button that is replaced between the press and the release of a click would not get it.
    const listed = JSON.stringify(outcome.findings);
    if (listed !== this.#listed) {
      this.#findings.replaceChildren(...outcome.findings.map((finding) => this.#item(finding)));
    }
    this.#listed = listed;
    // While the text is broken, its last figures stay, so that the panel does not jump at each key.
    const isBroken = own !== undefined && outcome.readAs === null;
    this.#figures.host.classList.toggle("outdated", isBroken && this.#figures.hasChildNodes());
    if (!isBroken) this.#figures.innerHTML = outcome.figures;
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
    const place = `${issue.severity} · ${issue.id} · line ${String(issue.line)}, column ${String(issue.column)}`;
    const heading = [element("strong", {}, issue.message), element("small", {}, place)];
    const item = element(
      "li",
      { className: issue.severity },
      element("button", { id, className: "go", onclick: goTo }, ...heading),
    );
    if (issue.help !== null) item.append(element("p", {}, issue.help));
    if (fix) {
      const apply = (): void => {
        this.#onFix(finding);
      };
      item.append(element("button", { className: "fix", onclick: apply }, fixLabel(fix)));
    }
    return item;
  }
}

function totalOf(tallies: Tally[]): Pick<Tally, "errors" | "warnings"> {
  const sum = (kind: "errors" | "warnings"): number =>
    tallies.reduce((total, tally) => total + tally[kind], 0);
  return { errors: sum("errors"), warnings: sum("warnings") };
}

function verdictOn(tallies: Tally[]): string {
  const invalid = tallies.filter(({ errors }) => errors > 0).length;
  if (tallies.length === 1) return invalid > 0 ? "Not valid" : "Valid";
  const files = count(tallies.length, "file");
  if (invalid === 0) return `All ${files} are valid`;
  return `${String(invalid)} of ${files} ${invalid === 1 ? "is" : "are"} invalid`;
}

function about({ readAs, isStream, findingsLeftOut }: Outcome): string {
  const sentences = [
    readAs &&
      `${isStream ? "The cursor's line is read" : "Read"} as ${readAs[0]}, FHIR ${readAs[1]}.`,
    findingsLeftOut > 0 && `The list leaves out ${count(findingsLeftOut, "more finding")}.`,
  ];
  return sentences.filter(Boolean).join(" ");
}
