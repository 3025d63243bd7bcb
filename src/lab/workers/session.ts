import { InputError } from "../../errors.ts";
import { runReport } from "../../report/run-report.ts";
import { comparisonReport } from "../../report/sweep-report.ts";
import type { Pool } from "../../run/pool.ts";
import { quote } from "../../study/checks/values.ts";
import { readStudy } from "../../study/read.ts";
import { dimensionOf } from "../../study/space.ts";
import type { Study } from "../../study/study.ts";
import { fileName } from "../editing/tables.ts";
import { Job } from "./job.ts";
import { sketchBackground } from "./map-background.ts";
import {
  faultOf,
  type News,
  type Order,
  type ReportedRun,
  type ReportReply,
  type StudyOrder,
  type Tidings,
} from "./messages.ts";
import { Previewer, type PreviewRequest } from "./previewer.ts";

function shapeOf(study: Study): string {
  const { potential, table, domain, force, flow, periodic } = study.landscape;
  const formulas = [potential, table?.file, domain, force, flow, study.equations];
  return JSON.stringify([formulas, periodic, study.analysis.view, dimensionOf(study)]);
}

function reportOf(runs: readonly ReportedRun[]): ReportReply {
  try {
    const [{ label: title, ...only }] = runs;
    return {
      report:
        runs.length > 1 ? comparisonReport({ title: "Comparison", runs }) : runReport({ title, ...only }),
    };
  } catch (error) {
    return { fault: faultOf(error) };
  }
}

/** Takes the page's orders, and keeps one study previewed and sampled: the newest. */
export class Session {
  private readonly pool: Pool;
  private readonly previewer: Previewer;
  private readonly post: (news: News) => void;
  private readonly tables = new Map<string, Uint8Array>();
  private unread: StudyOrder | undefined;
  private current: { job: Job; fail: (error: unknown) => void } | undefined;
  /** The window of the last run, and the landscape that it was chosen for. */
  private framed: { shape: string; window: PreviewRequest["window"] } | undefined;

  constructor(pools: { sampling: Pool; previews: Pool }, post: (news: News) => void) {
    this.pool = pools.sampling;
    this.previewer = new Previewer(pools.previews);
    this.post = post;
  }

  take(order: Order): void {
    if (order.type === "table") this.tables.set(order.name, order.bytes);
    else if (order.type === "report") order.reply.postMessage(reportOf(order.runs));
    else if (order.type === "study") {
      this.drop();
      this.unread = order;
      // A large table is slow to read, so of the edits that queue up meanwhile only the last is.
      if (order.patience > 0) setTimeout(() => this.read(), 10);
      else this.read();
    } else {
      this.read();
      const { job, fail } = this.current ?? {};
      if (order.type === "stop") job?.stop();
      else if (order.type === "resume") job?.start().catch(fail);
      else void job?.sendCommittor();
    }
  }

  private drop(): void {
    const job = this.current?.job;
    job?.cancel();
    if (job?.run) {
      const { x, y } = job.run.resolvedStudy.landscape;
      this.framed = { shape: shapeOf(job.study), window: x && { x, ...(y && { y }) } };
    }
    this.current = undefined;
  }

  private readFile(name: string): Uint8Array {
    const bytes = this.tables.get(fileName(name));
    if (bytes) return bytes;
    const remedy = "Drop that file on the page. A link or a study holds only its name.";
    throw new InputError(`the table ${quote(name)} is not here`, remedy);
  }

  private read(): void {
    if (!this.unread) return;
    const { id, text, point: asked, patience, pathsFirst } = this.unread;
    this.unread = undefined;
    const tell = (tidings: Tidings) => this.post({ ...tidings, id });
    try {
      const plan = readStudy(text, { readFile: (name) => this.readFile(name) });
      const point = asked < plan.points.length ? asked : 0;
      const { study } = plan.points[point];
      tell({ type: "read", sweep: plan.sweep, point });
      let previewed = false;
      const job = new Job(study, this.pool, (tidings) => {
        tell(tidings);
        preview();
      });
      const fail = (error: unknown): void => {
        job.cancel();
        tell({ type: "fault", fault: faultOf(error instanceof InputError ? plan.locate(error) : error) });
      };
      const preview = (): void => {
        if (previewed) return;
        previewed = true;
        this.previewer.request({
          study,
          window: patience > 0 && this.framed?.shape === shapeOf(study) ? this.framed?.window : undefined,
          done: ({ landscape, ...facts }) =>
            tell({ type: "preview", background: sketchBackground(landscape), facts }),
          failed: fail,
        });
      };
      this.current = { job, fail };
      job.start(patience).catch(fail);
      if (!pathsFirst) preview();
    } catch (error) {
      tell({ type: "fault", fault: faultOf(error) });
    }
  }
}
