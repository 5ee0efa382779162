// Finds the ebm-validate program.

import { accessSync, constants, statSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";

const IS_WINDOWS = process.platform === "win32";
const FILE_NAME = IS_WINDOWS ? "ebm-validate.exe" : "ebm-validate";

/** `folders` are those of the workspace that programs may be run from. */
export function findProgram(configured: string, folders: readonly string[]): string | undefined {
  const candidates = configured === "" ? usualPlaces(folders) : placesOf(configured, folders);
  return candidates.find(isProgram);
}

function usualPlaces(folders: readonly string[]): string[] {
  const environments = folders.map((it) => path.join(it, ".venv", IS_WINDOWS ? "Scripts" : "bin"));
  // An editor that is started from the desktop often lacks these on its PATH.
  const personal = [".cargo", ".local"].map((it) => path.join(homedir(), it, "bin"));
  return [...environments, ...searchPath(), ...personal].map((it) => path.join(it, FILE_NAME));
}

function placesOf(configured: string, folders: readonly string[]): string[] {
  const expanded = configured.replace(/^~(?=[/\\])/, () => homedir());
  // Windows users name a program without its ending, as they do in a shell.
  const names = IS_WINDOWS ? [`${expanded}.exe`, expanded] : [expanded];
  if (path.isAbsolute(expanded)) {
    return names;
  }
  return [...folders, ...searchPath()].flatMap((folder) => names.map((it) => path.join(folder, it)));
}

function searchPath(): string[] {
  return (process.env.PATH ?? "").split(path.delimiter).filter((it) => path.isAbsolute(it));
}

function isProgram(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}
