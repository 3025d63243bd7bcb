import { formatCount, formatEstimate, MISSING } from "../../report/format.ts";
import { type Label, plainText } from "../../report/label.ts";
import { plotted } from "../../report/panels/trends.ts";
import { estimateOf, type Quantity, quantitiesOf } from "../../results/quantities.ts";
import type { Summary } from "../../results/summary.ts";
import { byId, el, typeset } from "../dom.ts";
import { distinction } from "../editing/difference.ts";
import type { Sampled } from "../lab.ts";

type Row = Pick<Quantity, "key" | "label" | "short" | "absent">;

/** What stands there until there is a result. */
const BLANK: readonly Row[] = [
  { key: "rate", label: "Rate" },
  { key: "flux", label: "Flux" },
  { key: "path_time.mean", label: "Mean path time" },
];

/** A row's id in the page, such as `path-time` or `rates-A-B`. */
const idOf = (key: string): string => key.replace(/\.mean$/, "").replace(/[._]/g, "-");

function row({ key, label, short = label, absent }: Row, live?: Summary, pinned?: Summary): HTMLElement {
  const value = (summary: Summary | undefined, className: string) => {
    const estimate = summary && estimateOf(summary, key);
    if (summary && !estimate)
      return el("dd", { className: `${className} absent` }, absent ?? `not given by ${summary.method}`);
    return el("dd", { className }, ...typeset(estimate ? formatEstimate(estimate) : MISSING));
  };
  const values = [value(live, "live"), ...(pinned ? [value(pinned, "pinned")] : [])];
  return el(
    "div",
    { id: idOf(key) },
    el("dt", {}, ...typeset(plotted({ key, label: short }).label)),
    ...values,
  );
}

function countOf({ paths, effective_paths, method }: Summary): Label {
  if (paths === 0) return "From the grid, without paths";
  return `${formatCount(paths)} ${method === "tps" ? "moves" : "sampled"}, ${formatCount(effective_paths)} effective paths`;
}

/** The estimates, each with the pinned one under it. */
export function showReadout(live: Sampled | undefined, pinned: Sampled | undefined): void {
  const [own, other] = [live, pinned].map((experiment) => experiment?.snapshot.result.summary);
  const shown = own
    ? quantitiesOf(own).filter(
        ({ kind, estimate }) => kind !== "detail" && (kind !== "rate" || estimate?.value),
      )
    : BLANK;
  // Where nothing returns, there is no flux by any method.
  const rows = shown.filter(({ key }) => key !== "flux" || !live?.facts?.absorbing || other?.flux);
  // The pieces of two studies' targets need not correspond.
  const against = (quantity: Row) => ("kind" in quantity && quantity.kind === "piece" ? undefined : other);
  byId("numbers").replaceChildren(...rows.map((quantity) => row(quantity, own, against(quantity))));
  byId("count").replaceChildren(...typeset(own ? countOf(own) : "Every ± is one standard error"));
  const key = (className: string, name: string, study?: Sampled, against?: Sampled) => {
    const label = study && against ? distinction(study, against) : "";
    const unsound = study === pinned && other && !other.converged ? " (not converged)" : "";
    return el("li", { className }, el("b", {}, name + unsound), plainText(label) && " ", ...typeset(label));
  };
  byId("legend").hidden = !pinned;
  if (pinned)
    byId("legend").replaceChildren(key("live", "Now", live, pinned), key("pinned", "Pinned", pinned, live));
}
