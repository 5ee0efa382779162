/** Runs the engine off the page's thread, so that typing never waits for it. */

import load, { Engine, Guides, Text, pack, unpack } from "../generated/engine.js";
import type { Calls, NamedBytes, NamedText, Reply, Request, Settings } from "./protocol.ts";

type Answer<Name extends keyof Calls> = Calls[Name]["answer"];
/** A handler that needs no engine does not fail if the settings allow none. */
type Handlers = {
  [Name in keyof Calls]: (given: Calls[Name]["given"], engine: () => Engine) => Answer<Name>;
};

const handlers: Handlers = {
  choices: (_, engine) => parse(engine().choices()) as Answer<"choices">,
  starters: (_, engine) => parse(engine().starters()) as Answer<"starters">,
  skeleton: (profile, engine) => engine().skeleton(profile),
  unpack: ({ name, bytes, isNamed }) => unpack(name, bytes, isNamed).map(fromEngine),
  pack: (texts) => pack(texts.map(toEngine)),
  check: ({ texts, shown, line }, engine) =>
    parse(engine().check(texts.map(toEngine), shown, line)) as Answer<"check">,
  fix: ({ name, text }, engine) => parse(engine().fix(name, text)) as Answer<"fix">,
  complete: ({ own, at, others }, engine) =>
    parse(engine().complete(own.name, own.text, at, others.map(toEngine))) as Answer<"complete">,
  describe: ({ own, at }, engine) =>
    parse(engine().describe(own.name, own.text, at)) as Answer<"describe">,
  importTable: ({ name, bytes, options }, engine) =>
    parse(engine().importTable(name, bytes, JSON.stringify(options))) as Answer<"importTable">,
  table: (texts, engine) => engine().table(texts.map(toEngine)),
  report: (texts, engine) => engine().report(texts.map(toEngine)),
};

/** It starts with the first request, which is then there to be told if it fails. */
let loading: Promise<unknown> | undefined;
let guides: readonly NamedBytes[] = [];
/** An engine keeps the definitions that it has decoded, so it lasts until the settings change. */
let current: { key: string; engine: Engine } | undefined;

function parse(json: string | undefined): unknown {
  return json === undefined ? undefined : JSON.parse(json);
}

function toEngine({ name, text, isNamed, bytes, archive }: NamedText): Text {
  return new Text(name, text, isNamed, bytes, archive);
}

function fromEngine(held: Text): NamedText {
  const { name, text, isNamed, bytes, archive } = held;
  held.free();
  return { name, text, isNamed, bytes, archive };
}

function dropEngine(): void {
  current?.engine.free();
  current = undefined;
}

function engineFor(settings: Settings): Engine {
  const key = JSON.stringify(settings);
  if (current?.key === key) return current.engine;
  dropEngine();
  const loaded = new Guides();
  for (const { name, bytes } of guides) loaded.add(name, bytes);
  const engine = new Engine(loaded, settings.release, settings.profile, settings.checksReferences);
  current = { key, engine };
  return engine;
}

async function answer<Name extends keyof Calls>(request: Request<Name>): Promise<Reply> {
  try {
    await (loading ??= load({ module_or_path: new URL("engine_bg.wasm", import.meta.url) }));
  } catch {
    return { problem: "it could not be loaded", isFatal: true };
  }
  try {
    if (request.guides) {
      guides = request.guides;
      dropEngine();
    }
    return { answer: handlers[request.name](request.given, () => engineFor(request.settings)) };
  } catch (error) {
    // The engine refuses with a plain Error. Any other kind is a trap.
    const isFatal = !(error instanceof Error) || error.constructor !== Error;
    return { problem: error instanceof Error ? error.message : String(error), isFatal };
  }
}

addEventListener("message", (event: MessageEvent<Request>) => {
  void answer(event.data).then((reply) => {
    postMessage(reply);
  });
});
