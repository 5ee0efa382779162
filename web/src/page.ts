/** Ties the page's controls to the session. */

import { byId } from "./dom.ts";
import { type ChosenFile, chosen, droppedFiles } from "./dropped.ts";
import { byResourceType, filePicker, profilePicker, referencesBox, releasePicker } from "./pickers.ts";
import { Questions, isTable } from "./questions.ts";
import { Session } from "./session.ts";

type Action = () => Promise<void> | void;

const notice = byId("notice", HTMLElement);
const samplePicker = byId("sample", HTMLSelectElement);
const skeletonPicker = byId("skeleton", HTMLSelectElement);
const profileDialog = byId("profile-dialog", HTMLDialogElement);
const removeGuides = byId("remove-guides", HTMLButtonElement);

const session = new Session(tell);
const questions = new Questions(
  (table, options) => session.ask("importTable", { ...table, options }),
  (name, bundle, warnings) => {
    session.addNew(name, bundle);
    tell(warnings.join("\n"));
  },
);

function tell(text: string): void {
  notice.textContent = text;
}

/** Runs what the user asked for, and says so if it fails. */
async function attempt(action: Action): Promise<void> {
  tell("");
  try {
    await action();
  } catch (error) {
    tell((error as Error).message);
  }
}

function on(control: HTMLElement, event: "click" | "change" | "close", action: Action): void {
  control.addEventListener(event, () => void attempt(action));
}

function onClick(id: string, action: Action): void {
  on(byId(id, HTMLButtonElement), "click", action);
}

/** Has a button ask for files through a hidden input. */
function onChoice(button: string, input: string, action: (files: File[]) => Promise<void>): void {
  const chooser = byId(input, HTMLInputElement);
  onClick(button, () => {
    chooser.click();
  });
  on(chooser, "change", () => {
    const files = [...(chooser.files ?? [])];
    // Else choosing the same file again would be no change.
    chooser.value = "";
    return action(files);
  });
}

/** A table by itself starts a review. Among other files it is checked like them, and the finding says what it is. */
async function open(files: ChosenFile[]): Promise<void> {
  const [first] = files;
  if (!first) throw new Error("There is no JSON or XML file in that.");
  if (files.length === 1 && isTable(first.name)) questions.askAboutReview(first.file);
  else await session.open(files);
}

async function askForProfile(): Promise<void> {
  skeletonPicker.replaceChildren(Object.assign(new Option("Loading…", ""), { disabled: true }));
  profileDialog.returnValue = "";
  profileDialog.showModal();
  skeletonPicker.replaceChildren(...byResourceType(await session.ask("starters", null)));
}

const STARTERS: Record<string, Action> = {
  trial: questions.askAboutTrial.bind(questions),
  review: () => {
    questions.askAboutReview();
  },
  profile: askForProfile,
  blank: session.addBlank.bind(session),
};

async function setGuides(guides: Session["guides"]): Promise<void> {
  await session.setGuides(guides);
  removeGuides.hidden = guides.length === 0;
  removeGuides.textContent = `Unload ${guides.length === 1 ? "the guide" : "the guides"}`;
  removeGuides.title = guides.map(({ name }) => name).join(", ");
}

onChoice("open", "chooser", (files) => open(files.map(chosen)));
onClick("add-sample", async () => {
  const response = await fetch(`samples/${samplePicker.value}`);
  if (!response.ok) throw new Error(`The sample could not be loaded: ${response.statusText}`);
  session.add([{ name: samplePicker.value, text: await response.text(), isNamed: true }]);
});
onClick("add-new", () => STARTERS[byId("starter", HTMLSelectElement).value]?.());
on(profileDialog, "close", async () => {
  if (profileDialog.returnValue === "") return;
  const profile = skeletonPicker.value;
  session.add([{ name: `${profile}.json`, text: await session.ask("skeleton", profile), isNamed: true }]);
});

on(releasePicker, "change", async () => {
  session.checkSoon(0);
  await session.loadChoices();
});
for (const setting of [profilePicker, referencesBox]) {
  on(setting, "change", () => {
    session.checkSoon(0);
  });
}
onChoice("add-guide", "guide-chooser", async (files) => {
  const reading = files.map(async (file) => ({
    name: file.name,
    bytes: new Uint8Array(await file.arrayBuffer()),
  }));
  await setGuides([...session.guides, ...(await Promise.all(reading))]);
});
on(removeGuides, "click", () => setGuides([]));

on(filePicker, "change", () => {
  session.show(filePicker.value);
});
onClick("close", () => {
  const file = session.files.shown;
  if (file.hasUnsavedChanges && !confirm(`Close ${file.name} without downloading your changes?`))
    return;
  session.files.closeShown();
  session.showFile();
});
onClick("rename", () => {
  const name = prompt("The file's new name", session.files.shown.name)?.trim();
  if (!name) return;
  session.files.renameShown(name);
  session.showFile();
});
onClick("convert", () => {
  session.files.shown.convert(byId("encoding", HTMLSelectElement).value);
  session.showFile();
});
onClick("retry", session.showFile.bind(session));
onClick("undo", session.undo.bind(session));
onClick("indent", session.indent.bind(session));
onClick("fix-all", () => session.fixAll());
onClick("download", session.save.bind(session));
onClick("download-all", () => session.saveAll());
onClick("report", () => session.saveReport());
onClick("table", () => session.saveTable());

/** Text that is dragged is left to the editor. Files are taken before it can insert them. */
function onDrag(event: DragEvent): void {
  const transfer = event.dataTransfer;
  if (!transfer?.types.includes("Files")) return;
  event.preventDefault();
  event.stopPropagation();
  if (event.type === "drop") void attempt(async () => open(await droppedFiles(transfer)));
}

addEventListener("dragover", onDrag, { capture: true });
addEventListener("drop", onDrag, { capture: true });
addEventListener("beforeunload", (event) => {
  if (session.files.all.some((file) => file.hasUnsavedChanges)) event.preventDefault();
});

session.showFile();
