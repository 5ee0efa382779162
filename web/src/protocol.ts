/** What the page asks of its worker, and what it is answered. `web/engine` writes these shapes. */

export interface Settings {
  /** Empty to detect it. */
  release: string;
  /** Empty for those that each resource declares. */
  profile: string;
  checksReferences: boolean;
}

export interface NamedText {
  name: string;
  text: string;
  /** Whether the user chose it, and it did not come in an archive. */
  isNamed: boolean;
}

export interface Choices {
  releases: { name: string; version: string }[];
  profiles: { id: string; type: string }[];
}

export interface Issue {
  severity: "error" | "warning" | "info";
  rule: string;
  message: string;
  help: string | null;
  path: string;
  line: number;
  column: number;
}

export interface Fix {
  message: string;
  isSafe: boolean;
  changes: { from: number; to: number; insert: string }[];
}

export interface Finding {
  id: string;
  issue: Issue;
  from: number;
  to: number;
  fix: Fix | null;
}

export interface Tally {
  errors: number;
  warnings: number;
  resources: number[];
}

export interface Outcome {
  tallies: Record<string, Tally>;
  findings: Finding[];
  findingsLeftOut: number;
  readAs: [type: string, release: string] | null;
  isStream: boolean;
  /** HTML, in which the engine has escaped the file's text. */
  figures: string;
}

export interface Calls {
  choices: { given: null; answer: Choices };
  skeleton: { given: string; answer: string };
  open: {
    given: { name: string; bytes: ArrayBuffer };
    answer: { texts: NamedText[]; problems: string[] };
  };
  check: { given: { texts: NamedText[]; shown: number; line: number }; answer: Outcome };
  fix: { given: NamedText; answer: string | undefined };
  report: { given: NamedText[]; answer: string };
}

export interface Request<Name extends keyof Calls = keyof Calls> {
  name: Name;
  settings: Settings;
  given: Calls[Name]["given"];
}

/** After a fatal problem the engine's memory cannot be trusted. */
export type Reply = { answer: unknown } | { problem: string; isFatal: boolean };
