import type { Ending } from "../questions/summarize.ts";
import type { Report } from "../report/page/page.ts";
import type { CommittorMaps } from "../results/result.ts";
import type { SweepAxis } from "../study/sweep.ts";
import type { Shared } from "./editing/share-link.ts";
import type { Background } from "./workers/map-background.ts";
import type { Facts, Fault, News, Order, ReportedRun, ReportReply, Snapshot } from "./workers/messages.ts";

export type Phase = "preparing" | "sampling" | "fault" | Ending;

/** A study with all that is known of it. */
export interface Experiment extends Shared {
  readonly phase: Phase;
  readonly fault?: Fault;
  readonly facts?: Facts;
  readonly snapshot?: Snapshot;
  readonly committor?: CommittorMaps | Fault;
}

export type Sampled = Experiment & { readonly snapshot: Snapshot };

export const isSampled = (experiment: Experiment): experiment is Sampled => experiment.snapshot !== undefined;

export const isBusy = ({ phase }: Experiment): boolean => phase === "preparing" || phase === "sampling";

/** Milliseconds without an edit after which sampling starts. */
const PATIENCE = 250;

/** The page's state, kept in step with the coordinating worker. It knows nothing of the page's elements. */
export class Lab {
  live: Experiment = { text: "", point: 0, phase: "preparing" };
  pinned: Sampled | undefined;
  /** The last that had results, shown faded until the live one has its own. */
  previous: Sampled | undefined;
  /** The newest landscape. While a slider moves it may be a few edits behind. */
  background: Background | undefined;
  sweep: readonly SweepAxis[] = [];
  private readonly send: (order: Order, transfer?: Transferable[]) => void;
  private readonly changed: () => void;
  private id = 0;
  private committorAsked = false;

  constructor(send: Lab["send"], changed: () => void) {
    this.send = send;
    this.changed = changed;
  }

  /** Replaces the study and cancels the old run. After an edit, more are likely, so the new run waits a little. */
  open({ text, point }: Shared, how: "paths first" | "at once" | "edited"): void {
    this.previous = how !== "edited" ? undefined : isSampled(this.live) ? this.live : this.previous;
    this.live = { text, point, phase: "preparing" };
    this.committorAsked = false;
    const patience = how === "edited" ? PATIENCE : 0;
    this.send({ type: "study", id: ++this.id, text, point, patience, pathsFirst: how === "paths first" });
    this.changed();
  }

  addTable(name: string, bytes: Uint8Array<ArrayBuffer>): void {
    this.send({ type: "table", name, bytes }, [bytes.buffer]);
  }

  stop(): void {
    this.send({ type: "stop" });
  }

  resume(): void {
    this.send({ type: "resume" });
    this.update({ phase: this.live.snapshot ? "sampling" : "preparing" });
  }

  /** Waits for the first paths, so that no grid is solved for a study that is still being typed. */
  wantCommittor(): void {
    if (this.committorAsked || this.live.phase === "preparing" || this.live.phase === "fault") return;
    this.committorAsked = true;
    this.send({ type: "committor" });
  }

  pin(experiment: Sampled | undefined): void {
    this.pinned = experiment;
    this.changed();
  }

  report(runs: readonly ReportedRun[]): Promise<Report> {
    const { port1, port2 } = new MessageChannel();
    this.send({ type: "report", runs, reply: port2 }, [port2]);
    return new Promise((resolve, reject) => {
      port1.onmessage = ({ data }: MessageEvent<ReportReply>) => {
        port1.close();
        if ("report" in data) resolve(data.report);
        else reject(new Error(data.fault.problem));
      };
    });
  }

  fail(fault: Fault): void {
    this.update({ phase: "fault", fault });
  }

  receive(news: News): void {
    const current = news.id === this.id;
    if (news.type === "preview") {
      if (!this.live.snapshot) this.background = news.background;
      this.update(current ? { facts: news.facts } : {});
    } else if (!current) return;
    else if (news.type === "fault") this.fail(news.fault);
    else if (news.type === "ended") this.update({ phase: news.ending });
    else if (news.type === "committor") this.update({ committor: news.committor });
    else if (news.type === "read") {
      this.sweep = news.sweep;
      this.update({ point: news.point });
    } else {
      // Each message brings a copy. Views tell by identity what they need not draw again.
      this.background = this.live.snapshot?.background ?? news.snapshot.background;
      this.update({ phase: "sampling", snapshot: { ...news.snapshot, background: this.background } });
    }
  }

  private update(changes: Partial<Experiment>): void {
    this.live = { ...this.live, ...changes };
    this.changed();
  }
}
