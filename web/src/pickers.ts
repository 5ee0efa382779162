/** The pickers of release, profile and file, and which actions are on offer. */

import { byId, count, element } from "./dom.ts";
import type { Files } from "./files.ts";
import type { Choices, Outcome, Settings, Tally } from "./protocol.ts";

export const releasePicker = byId("release", HTMLSelectElement);
export const profilePicker = byId("profile", HTMLSelectElement);
export const referencesBox = byId("references", HTMLInputElement);
export const skeletonPicker = byId("skeleton", HTMLSelectElement);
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
  offer(skeletonPicker, byResourceType(profiles));
}

/** Keeps the first option, and what was picked if that is still offered. */
function offer(picker: HTMLSelectElement, options: HTMLElement[]): void {
  const picked = picker.value;
  picker.replaceChildren(...[...picker.options].slice(0, 1), ...options);
  picker.value = picked;
  picker.selectedIndex = Math.max(picker.selectedIndex, 0);
}

function byResourceType(profiles: Choices["profiles"]): HTMLOptGroupElement[] {
  const types = [...new Set(profiles.map(({ type }) => type))].sort();
  return types.map((label) => {
    const own = profiles.filter(({ type }) => type === label);
    return element("optgroup", { label }, ...own.map(({ id }) => new Option(id, id)));
  });
}

/** Files with errors come first, so that they are found among hundreds. */
export function offerFiles(files: Files, tallies: Outcome["tallies"] = {}): void {
  const withErrors = element("optgroup", { label: "With errors" });
  const withWarnings = element("optgroup", { label: "With warnings" });
  const others = element("optgroup", { label: "Other files" });
  for (const { name } of files.all) {
    const tally = tallyOf(tallies, name);
    if (tally && tally.errors + tally.warnings > 0) {
      const group = tally.errors > 0 ? withErrors : withWarnings;
      group.append(new Option(`${name} (${describe(tally)})`, name));
    } else {
      others.append(new Option(name, name));
    }
  }
  const groups = [withErrors, withWarnings, others].filter((group) => group.hasChildNodes());
  filePicker.replaceChildren(...(groups.length > 1 ? groups : groups.flatMap(optionsOf)));
  filePicker.value = files.shown.name;
}

function optionsOf(group: HTMLOptGroupElement): Element[] {
  return [...group.children];
}

export function offerActions({ all, shown, written }: Files): void {
  byId("close", HTMLButtonElement).disabled = shown.isBlank && all.length === 1;
  for (const id of ["indent", "fix-all", "download"]) {
    byId(id, HTMLButtonElement).disabled = shown.isBlank;
  }
  byId("report", HTMLButtonElement).disabled = written.length === 0;
  byId("welcome", HTMLElement).hidden = !shown.isBlank;
}

export function tallyOf(tallies: Outcome["tallies"], name: string): Tally | undefined {
  return Object.hasOwn(tallies, name) ? tallies[name] : undefined;
}

export function describe({ errors, warnings }: Pick<Tally, "errors" | "warnings">): string {
  return `${count(errors, "error")}, ${count(warnings, "warning")}`;
}
