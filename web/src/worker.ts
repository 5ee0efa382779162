/** Runs the engine off the page's thread, so that typing never waits for it. */

import load, { Engine, Text } from "../generated/engine.js";
import type { Calls, Choices, NamedText, Outcome, Reply, Request, Settings } from "./protocol.ts";

type Handlers = {
  [Name in keyof Calls]: (engine: Engine, given: Calls[Name]["given"]) => Calls[Name]["answer"];
};

const handlers: Handlers = {
  choices: (engine) => JSON.parse(engine.choices()) as Choices,
  skeleton: (engine, profile) => engine.skeleton(profile),
  open: (engine, { name, bytes }) =>
    JSON.parse(engine.open(name, new Uint8Array(bytes))) as Calls["open"]["answer"],
  check: (engine, { texts, shown, line }) =>
    JSON.parse(engine.check(texts.map(toEngine), shown, line)) as Outcome,
  fix: (engine, { name, text }) => engine.fix(name, text),
  report: (engine, texts) => engine.report(texts.map(toEngine)),
};

const loading = load({ module_or_path: new URL("engine_bg.wasm", import.meta.url) });
/** An engine keeps the definitions that it has decoded, so it lasts until the settings change. */
let current: { key: string; engine: Engine } | undefined;

function toEngine({ name, text, isNamed }: NamedText): Text {
  return new Text(name, text, isNamed);
}

function engineFor(settings: Settings): Engine {
  const key = JSON.stringify(settings);
  if (current?.key !== key) {
    const engine = new Engine(settings.release, settings.profile, settings.checksReferences);
    current?.engine.free();
    current = { key, engine };
  }
  return current.engine;
}

async function answer<Name extends keyof Calls>(request: Request<Name>): Promise<Reply> {
  try {
    await loading;
    return { answer: handlers[request.name](engineFor(request.settings), request.given) };
  } catch (error) {
    // The engine refuses with a plain Error. Any other kind is a trap, or a failure to load.
    const isFatal = !(error instanceof Error) || error.constructor !== Error;
    return { problem: error instanceof Error ? error.message : String(error), isFatal };
  }
}

addEventListener("message", (event: MessageEvent<Request>) => {
  void answer(event.data).then((reply) => {
    postMessage(reply);
  });
});
