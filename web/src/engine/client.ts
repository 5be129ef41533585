import type { Cause, Fields, Interim, Kind, Message, Results } from "./protocol";

declare const WORKER_SOURCE: string;

const WORKER_URL = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));

const LOSSES: Record<Cause, string> = {
  stopped: "Stopped.",
  depth: "The browser's limit on nesting was reached.",
  memory: "The browser's limit on memory was reached.",
  panic: "Internal error: this is a fault in acplab.",
};

/** The worker is gone, and its session with it. The next request starts another. */
export class Lost extends Error {
  constructor(override readonly cause: Cause) {
    super(LOSSES[cause]);
  }
}

interface Waiting {
  text: string;
  resolve: (result: unknown) => void;
  reject: (error: Error) => void;
  listener?: (message: Interim) => void;
}

export function newWorker(): Worker {
  return new Worker(WORKER_URL);
}

/** The Rust core in a worker. Requests are answered in their order. */
export class Engine {
  private worker: Worker | undefined;
  private readonly queue: Waiting[] = [];
  /** The requests that each new worker is given first, by their type. */
  private readonly standing = new Map<string, string>();
  private watchdog: ReturnType<typeof setTimeout> | undefined;

  /**
   * The `first` worker has started while the module was compiled. With `patience`, requests do not
   * depend on one another: one that takes more milliseconds is stopped, and the others go on.
   */
  constructor(
    private readonly module: WebAssembly.Module,
    first: Worker,
    private readonly patience?: number,
  ) {
    this.start(first);
  }

  ask<K extends Kind>(
    type: K,
    fields: Fields<K>,
    listener?: (message: Interim) => void,
  ): Promise<Results[K]> {
    return new Promise<unknown>((resolve, reject) => {
      this.enqueue({ text: JSON.stringify({ type, ...fields }), resolve, reject, listener });
    }) as Promise<Results[K]>;
  }

  /** Tells this worker and all later ones, until the next request of this type. */
  keep<K extends Kind>(type: K, fields: Fields<K>): void {
    const text = JSON.stringify({ type, ...fields });
    this.standing.set(type, text);
    if (this.worker) this.enqueue(unheeded(text));
  }

  /** Needs no shared memory, and so no special HTTP headers. */
  stop(): void {
    if (this.queue.length > 0) this.lose("stopped");
  }

  /** It is sent at once, so that the worker need not wait for a page that is busy drawing. */
  private enqueue(waiting: Waiting): void {
    (this.worker ?? this.start(newWorker())).postMessage(waiting.text);
    if (this.queue.push(waiting) === 1) this.watchFirst();
  }

  private watchFirst(): void {
    clearTimeout(this.watchdog);
    if (this.patience && this.queue.length > 0)
      this.watchdog = setTimeout(() => this.stop(), this.patience);
  }

  private start(worker: Worker): Worker {
    worker.onmessage = ({ data }: MessageEvent<string>) => {
      if (worker === this.worker) this.receive(JSON.parse(data) as Message);
    };
    worker.onerror = () => this.lose("panic");
    worker.postMessage(this.module);
    this.worker = worker;
    for (const text of this.standing.values()) this.enqueue(unheeded(text));
    return worker;
  }

  private receive(message: Message): void {
    if (message.type === "lost") {
      this.lose(message.content);
    } else if (message.type === "done" || message.type === "refused") {
      const waiting = this.queue.shift();
      if (message.type === "done") waiting?.resolve(message.content);
      else waiting?.reject(new Error(message.content));
      this.watchFirst();
    } else {
      this.queue[0]?.listener?.(message);
    }
  }

  private lose(cause: Cause): void {
    this.worker?.terminate();
    this.worker = undefined;
    const lost = this.queue.splice(0, this.patience ? 1 : Infinity);
    for (const waiting of lost) waiting.reject(new Lost(cause));
    for (const waiting of this.queue.splice(0)) this.enqueue(waiting);
    this.watchFirst();
  }
}

function unheeded(text: string): Waiting {
  return { text, resolve: () => undefined, reject: () => undefined };
}
