/** Ties the page's controls to the session. */

import { byId } from "./dom.ts";
import {
  filePicker,
  profilePicker,
  referencesBox,
  releasePicker,
  skeletonPicker,
} from "./pickers.ts";
import { Session } from "./session.ts";

const session = new Session();
const notice = byId("notice", HTMLElement);
const chooser = byId("chooser", HTMLInputElement);
const samplePicker = byId("sample", HTMLSelectElement);

/** Runs what the user asked for, and says so if it fails. */
async function attempt(action: () => Promise<void> | void): Promise<void> {
  notice.textContent = "";
  try {
    await action();
  } catch (error) {
    notice.textContent = (error as Error).message;
  }
}

function on(
  control: HTMLElement,
  event: "click" | "change",
  action: () => Promise<void> | void,
): void {
  control.addEventListener(event, () => void attempt(action));
}

function onClick(id: string, action: () => Promise<void> | void): void {
  on(byId(id, HTMLButtonElement), "click", action);
}

onClick("open", () => {
  chooser.click();
});
on(chooser, "change", async () => {
  const chosen = [...(chooser.files ?? [])];
  // Else choosing the same file again would be no change.
  chooser.value = "";
  await session.open(chosen);
});
onClick("add-sample", async () => {
  const response = await fetch(`samples/${samplePicker.value}`);
  if (!response.ok) throw new Error(`The sample could not be loaded: ${response.statusText}`);
  session.add([{ name: samplePicker.value, text: await response.text(), isNamed: true }]);
});
onClick("add-new", async () => {
  if (skeletonPicker.value) await session.addSkeleton(skeletonPicker.value);
  else session.addBlank();
});
on(releasePicker, "change", async () => {
  await session.loadChoices();
  session.checkSoon(0);
});
for (const setting of [profilePicker, referencesBox]) {
  on(setting, "change", () => {
    session.checkSoon(0);
  });
}
on(filePicker, "change", () => {
  session.files.show(filePicker.value);
  session.showFile();
});
onClick("close", () => {
  const file = session.files.shown;
  if (file.hasUnsavedChanges && !confirm(`Close ${file.name} without downloading your changes?`))
    return;
  session.files.closeShown();
  session.showFile();
});
onClick("indent", () => {
  session.indent();
});
onClick("fix-all", () => session.fixAll());
onClick("download", () => {
  session.files.shown.save();
});
onClick("report", () => session.saveReport());

/** Text that is dragged is left to the editor. Files are taken before it can insert them. */
function onDrag(event: DragEvent): void {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  event.stopPropagation();
  const dropped = [...event.dataTransfer.files];
  if (event.type === "drop") void attempt(() => session.open(dropped));
}

addEventListener("dragover", onDrag, { capture: true });
addEventListener("drop", onDrag, { capture: true });
addEventListener("beforeunload", (event) => {
  if (session.files.all.some((file) => file.hasUnsavedChanges)) event.preventDefault();
});

session.showFile();
void attempt(() => session.loadChoices());
