/** The pickers of release, profile and file, and which actions are on offer. */

import { byId, count, element } from "./dom.ts";
import type { Files } from "./files.ts";
import type { Choices, Outcome, Profile, Settings, Tally } from "./protocol.ts";

export const releasePicker = byId("release", HTMLSelectElement);
export const profilePicker = byId("profile", HTMLSelectElement);
export const referencesBox = byId("references", HTMLInputElement);
export const filePicker = byId("file", HTMLSelectElement);

export function settings(): Settings {
  return {
    release: releasePicker.value,
    profile: profilePicker.value,
    checksReferences: referencesBox.checked,
  };
}

export function offerChoices({ releases, profiles }: Choices): void {
  // An engine with a pinned release names no other.
  if (releasePicker.value === "") {
    const options = releases.map(({ name, version }) => new Option(version, name));
    options.sort((one, other) => one.text.localeCompare(other.text, "en", { numeric: true }));
    offer(releasePicker, options);
  }
  // Were a profile dropped for a release that lacks it, the file would be held to less in silence.
  const picked = profilePicker.value;
  const isMissing = picked !== "" && !profiles.some(({ id }) => id === picked);
  const kept = isMissing ? [new Option(`${picked} (not in this release)`, picked)] : [];
  offer(profilePicker, [...kept, ...byResourceType(profiles)]);
}

/** Keeps the first option, and what was picked if that is still offered. */
function offer(picker: HTMLSelectElement, options: HTMLElement[]): void {
  const picked = picker.value;
  picker.replaceChildren(...[...picker.options].slice(0, 1), ...options);
  picker.value = picked;
  picker.selectedIndex = Math.max(picker.selectedIndex, 0);
}

export function byResourceType(profiles: Profile[]): HTMLOptGroupElement[] {
  const types = [...new Set(profiles.map(({ type }) => type))].sort();
  return types.map((label) => {
    const own = profiles.filter(({ type }) => type === label);
    const options = own.map(({ id, title }) => new Option(title || id, id));
    options.sort((one, other) => one.text.localeCompare(other.text, "en"));
    return element("optgroup", { label }, ...options);
  });
}

/** Files with errors come first, so that they are found among hundreds. */
export function offerFiles(files: Files, tallies: Outcome["tallies"] = {}): void {
  const withErrors = element("optgroup", { label: "With errors" });
  const withWarnings = element("optgroup", { label: "With warnings" });
  const others = element("optgroup", { label: "Other files" });
  for (const { name, hasUnsavedChanges } of files.all) {
    const tally = tallyOf(tallies, name);
    const label = hasUnsavedChanges ? `● ${name}` : name;
    if (tally && tally.errors + tally.warnings > 0) {
      const group = tally.errors > 0 ? withErrors : withWarnings;
      group.append(new Option(`${label} (${describe(tally)})`, name));
    } else {
      others.append(new Option(label, name));
    }
  }
  const groups = [withErrors, withWarnings, others].filter((group) => group.hasChildNodes());
  filePicker.replaceChildren(...(groups.length > 1 ? groups : groups.flatMap(optionsOf)));
  filePicker.value = files.shown.name;
}

function optionsOf(group: HTMLOptGroupElement): Element[] {
  return [...group.children];
}

export function offerActions({ all, shown, written }: Files, canUndo: boolean): void {
  const isEditable = !shown.isBlank && shown.bytes === undefined;
  const isOffered = {
    close: !shown.isBlank || all.length > 1,
    rename: isEditable,
    undo: canUndo,
    indent: isEditable,
    "fix-all": isEditable,
    download: isEditable,
    report: written.length > 0,
    table: written.length > 0,
  };
  for (const [id, isOn] of Object.entries(isOffered)) byId(id, HTMLButtonElement).disabled = !isOn;
  byId("download-all", HTMLElement).hidden = written.length < 2;
  byId("welcome", HTMLElement).hidden = !shown.isBlank;
  byId("conversion", HTMLElement).hidden = shown.bytes === undefined || shown.doc.length === 0;
  // The picker is too narrow for a long path.
  byId("file-name", HTMLElement).textContent = all.length > 1 ? shown.name : "";
}

export function tallyOf(tallies: Outcome["tallies"], name: string): Tally | undefined {
  return Object.hasOwn(tallies, name) ? tallies[name] : undefined;
}

export function describe({ errors, warnings }: Pick<Tally, "errors" | "warnings">): string {
  return `${count(errors, "error")}, ${count(warnings, "warning")}`;
}
