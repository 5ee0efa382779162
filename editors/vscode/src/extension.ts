// Starts `ebm-validate lsp`, which does all the work.

import { commands, type ExtensionContext, window, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

import { findProgram } from "./program";

const NAME = "ebm-validate";
const PATH_SETTING = `${NAME}.path`;
/** VS Code calls NDJSON "jsonl". `activationEvents` in package.json has the same list. */
const LANGUAGES: readonly string[] = ["json", "jsonl", "xml"];

let client: LanguageClient | undefined;
/** The last restart. Each waits for the one before, so that two servers never run at once. */
let restarting: Promise<void> = Promise.resolve();

export function activate(context: ExtensionContext): Promise<void> {
  context.subscriptions.push(
    commands.registerCommand(`${NAME}.restart`, restart),
    workspace.onDidGrantWorkspaceTrust(restart),
    workspace.onDidChangeConfiguration(async (change): Promise<void> => {
      if (change.affectsConfiguration(PATH_SETTING)) {
        await restart();
      }
    }),
  );
  return restart();
}

export async function deactivate(): Promise<void> {
  const stopping = client;
  client = undefined;
  if (stopping?.isRunning()) {
    await stopping.dispose();
  }
}

function restart(): Promise<void> {
  restarting = restarting.then(deactivate).then(start).catch(complain);
  return restarting;
}

async function start(): Promise<void> {
  const configured = workspace.getConfiguration().get<string>(PATH_SETTING, "");
  const trusted = workspace.isTrusted ? (workspace.workspaceFolders ?? []) : [];
  const command = findProgram(configured, trusted.map((folder) => folder.uri.fsPath));
  if (command === undefined) {
    const name = configured === "" ? NAME : configured;
    throw new Error(`${name} was not found. Install it, or say where it is in ${PATH_SETTING}.`);
  }
  const documentSelector = LANGUAGES.flatMap((language) => [
    { language, scheme: "file" },
    { language, scheme: "untitled" },
  ]);
  // The configuration of an untrusted workspace must not have codes sent to a server of its choice.
  const env = workspace.isTrusted ? process.env : { ...process.env, EBM_VALIDATE_TX: "n/a" };
  const server = { command, args: ["lsp"], options: { env } };
  client = new LanguageClient(NAME, NAME, server, { documentSelector });
  await client.start();
}

function complain(error: unknown): void {
  const message = error instanceof Error ? error.message : String(error);
  void window.showErrorMessage(message, "Open Settings").then(async (choice): Promise<void> => {
    if (choice !== undefined) {
      await commands.executeCommand("workbench.action.openSettings", PATH_SETTING);
    }
  });
}
