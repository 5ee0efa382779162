/** The page's end of the worker. */

import type { Calls, Reply, Request, Settings } from "./protocol.ts";

/** A worker that starts from a blob inherits the page's content security policy; one from a URL does not. */
const STARTER = URL.createObjectURL(
  new Blob([`import ${JSON.stringify(new URL("worker.js", import.meta.url))};`], {
    type: "text/javascript",
  }),
);

export class Client {
  #worker: Worker | undefined;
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

  async #ask(request: Request): Promise<unknown> {
    const worker = (this.#worker ??= new Worker(STARTER, { type: "module" }));
    const reply = await new Promise<Reply>((resolve) => {
      worker.onmessage = (event: MessageEvent<Reply>): void => {
        resolve(event.data);
      };
      worker.onerror = (): void => {
        resolve({ problem: "it could not be loaded", isFatal: true });
      };
      worker.postMessage(request);
    });
    if ("answer" in reply) return reply.answer;
    if (!reply.isFatal) throw new Error(reply.problem);
    worker.terminate();
    this.#worker = undefined;
    throw new Error(`The validator stopped: ${reply.problem}. Your text is unchanged.`);
  }
}
