import { METHOD_NAMES } from "../../report/descriptions.ts";
import { formatPercent } from "../../report/format.ts";
import { describeCause } from "../controls/fault-note.ts";
import { byId, el, setText, whenChanged } from "../dom.ts";
import { type Experiment, isBusy, type Phase } from "../lab.ts";

const HEADINGS: Record<Phase, string> = {
  preparing: "Preparing",
  sampling: "Sampling",
  finished: "Converged",
  interrupted: "Stopped",
  "time limit": "Out of time",
  fault: "Cannot run",
};

function detailOf({ phase, fault, snapshot }: Experiment): string {
  if (fault) return describeCause(fault);
  if (!snapshot) return phase === "preparing" ? "Exploring the landscape" : "No paths yet";
  const { precision } = snapshot.progress;
  const method = METHOD_NAMES[snapshot.result.summary.method];
  return Number.isFinite(precision) ? `${method}, to ${formatPercent(precision, 2)}` : method;
}

function warningsOf(experiment: Experiment): readonly string[] {
  const { phase, snapshot, facts } = experiment;
  // A run's own doubts come and go while it is short.
  if (!snapshot || isBusy(experiment)) return facts?.warnings ?? [];
  // A run that was cut short first tells how to go on at the command line.
  return snapshot.result.summary.warnings.slice(phase === "finished" ? 0 : 1);
}

const showWarnings = whenChanged((lines: string) => {
  byId("warnings").replaceChildren(...(lines ? lines.split("\n") : []).map((line) => el("li", {}, line)));
});

/** What the run is doing, how far it is, and what it warns of. */
export function showStatus(experiment: Experiment): void {
  const { phase, snapshot } = experiment;
  const summary = snapshot?.result.summary;
  const unsound = phase === "finished" && !summary?.converged;
  document.body.dataset.phase = phase;
  byId("status").classList.toggle("unsound", unsound);
  setText(byId("phase"), unsound ? "Not converged" : HEADINGS[phase]);
  setText(byId("detail"), detailOf(experiment));
  byId("detail").title = summary?.method_reason ?? "";
  byId<HTMLProgressElement>("progress").value = phase === "finished" ? 1 : (snapshot?.progress.fraction ?? 0);
  const button = byId<HTMLButtonElement>("stop");
  button.disabled = phase === "finished" || phase === "fault";
  setText(button, isBusy(experiment) || button.disabled ? "Stop" : "Resume");
  showWarnings(warningsOf(experiment).join("\n"));
}
