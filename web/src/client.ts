/** The page's end of the worker. */

import type { Calls, NamedBytes, Reply, Request, Settings } from "./protocol.ts";

/** A worker that starts from a blob inherits the page's content security policy; one from a URL does not. */
const STARTER = URL.createObjectURL(
  new Blob([`import ${JSON.stringify(new URL("worker.js", import.meta.url))};`], {
    type: "text/javascript",
  }),
);

export class Client {
  /** Replace the list to change it. */
  guides: readonly NamedBytes[] = [];
  #worker: Worker | undefined;
  #sentGuides: readonly NamedBytes[] | undefined;
  #last: Promise<unknown> = Promise.resolve();

  /** Calls are answered one at a time, in order. */
  call<Name extends keyof Calls>(
    name: Name,
    settings: Settings,
    given: Calls[Name]["given"],
  ): Promise<Calls[Name]["answer"]> {
    const answer = this.#last.then(() => this.#ask({ name, settings, given }));
    this.#last = answer.catch(() => undefined);
    return answer as Promise<Calls[Name]["answer"]>;
  }

  async #ask(request: Omit<Request, "guides">): Promise<unknown> {
    const worker = (this.#worker ??= new Worker(STARTER, { type: "module" }));
    const guides = this.guides === this.#sentGuides ? undefined : this.guides;
    this.#sentGuides = this.guides;
    const reply = await new Promise<Reply>((resolve) => {
      worker.onmessage = (event: MessageEvent<Reply>): void => {
        resolve(event.data);
      };
      worker.onerror = (): void => {
        resolve({ problem: "it could not be loaded", isFatal: true });
      };
      worker.postMessage({ ...request, guides });
    });
    if ("answer" in reply) return reply.answer;
    if (!reply.isFatal) throw new Error(reply.problem);
    worker.terminate();
    this.#worker = this.#sentGuides = undefined;
    throw new Error(`The validator stopped: ${reply.problem}. Your text is unchanged.`);
  }
}
