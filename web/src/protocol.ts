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
  /** Whether the user chose it, and it did not come in a folder or an archive. */
  isNamed: boolean;
  /** The file as it came, if `text` would hide what is wrong with it. It is then what is checked. */
  bytes?: Uint8Array | undefined;
  /** If the file could not be unpacked, `bytes` are those of the archive with this name. */
  archive?: string | undefined;
}

export interface NamedBytes {
  name: string;
  bytes: Uint8Array;
}

export interface Profile {
  id: string;
  title: string;
  type: string;
}

export interface Choices {
  releases: { name: string; version: string }[];
  profiles: Profile[];
  /** What there is to say of the guides. */
  notices: string[];
}

export interface Issue {
  severity: "error" | "warning" | "info";
  id: string;
  message: string;
  help: string | null;
  path: string;
  line: number;
  column: number;
}

export interface Change {
  from: number;
  to: number;
  insert: string;
}

export interface Fix {
  message: string;
  isSafe: boolean;
  changes: Change[];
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

export interface Completion {
  label: string;
  detail: string;
  change: Change;
  /** Where in the inserted text the cursor belongs. */
  cursor: number;
  otherChanges: Change[];
}

export interface Description {
  from: number;
  to: number;
  path: string;
  facts: { label: string; term: string; remark: string }[];
}

export interface Imported {
  /** Null if the table has an error. */
  bundle: string | null;
  issues: Issue[];
}

/** The fields of the library's `TableOptions`. */
export type TableOptions = Record<string, string | string[]>;

export interface Calls {
  choices: { given: null; answer: Choices };
  skeleton: { given: string; answer: string };
  starters: { given: null; answer: Profile[] };
  unpack: { given: NamedBytes & { isNamed: boolean }; answer: NamedText[] };
  pack: { given: NamedText[]; answer: Uint8Array };
  check: { given: { texts: NamedText[]; shown: number; line: number }; answer: Outcome };
  fix: { given: NamedText; answer: { text: string; notes: string[] } | undefined };
  complete: { given: { own: NamedText; at: number; others: NamedText[] }; answer: Completion[] };
  describe: { given: { own: NamedText; at: number }; answer: Description | undefined };
  importTable: { given: NamedBytes & { options: TableOptions }; answer: Imported };
  table: { given: NamedText[]; answer: string };
  report: { given: NamedText[]; answer: string };
}

export interface Request<Name extends keyof Calls = keyof Calls> {
  name: Name;
  settings: Settings;
  /** Only if they are not those that the worker was last sent. */
  guides: readonly NamedBytes[] | undefined;
  given: Calls[Name]["given"];
}

/** After a fatal problem the engine's memory cannot be trusted. */
export type Reply = { answer: unknown } | { problem: string; isFatal: boolean };
