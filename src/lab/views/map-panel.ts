import { averageNote, committorNote, ensembleOf, sectionNote } from "../../report/captions.ts";
import { formatNumber } from "../../report/format.ts";
import { joinLabels, type Label, math } from "../../report/label.ts";
import { hasPotential } from "../../report/panels/landscape.ts";
import type { LandscapeMap, Result } from "../../results/result.ts";
import { isLine, regionsOf } from "../../results/view.ts";
import { Dial } from "../controls/dial.ts";
import { describeCause } from "../controls/fault-note.ts";
import { byId, el, setText, typeset } from "../dom.ts";
import type { Experiment, Lab } from "../lab.ts";
import { type Colouring, MapView, type Scene } from "./map.ts";
import type { Palette } from "./theme.ts";

const isOn = (id: string): boolean => byId<HTMLInputElement>(id).checked;

function factsOf({ facts, snapshot }: Experiment): Label[] {
  if (!facts) return [];
  const { barrier, Pe, dt } = facts;
  const step = snapshot ? snapshot.result.summary.dt : dt.used;
  return [
    ...(barrier === null ? [] : [math`Barrier ${barrier} *kT*`]),
    ...(Pe === null ? [] : [`Pe = ${formatNumber(Pe)}`]),
    ...(step === null ? [] : [math`Δ*t* = ${step}`]),
  ];
}

function describeLandscape(landscape: LandscapeMap): Label {
  const basins = landscape.states
    ? "states."
    : `${landscape.start ? "start S" : "reactant R"} and the target T.`;
  if (!hasPotential(landscape))
    return `The ${isLine(landscape) && landscape.flow ? "drift, with the " : ""}${basins}`;
  return math`The energy *U*${landscape.kT > 0 ? math` / *kT*` : ""}, with the ${basins}`;
}

function describeDensity(result: Result): Label {
  const { paths, way } = ensembleOf(result);
  return math`The density *m* of ${paths} ${way}.`;
}

function captionOf(
  { background, snapshot, committor, colouring, paths, current, flow }: Scene,
  shown: Experiment,
  pinned: boolean,
): Label {
  const parts: Label[] = [];
  const solved = shown.committor;
  const line = isLine(background.landscape);
  if (colouring === "committor") {
    if (committor) {
      const names = regionsOf(background.landscape).map(([name]) => name);
      const half = math`The chance *q* to reach ${names.at(-1) ?? ""} before ${names[0]}. The ${line ? "dashed" : "bold"} line is *q* = ½.`;
      parts.push(half, committorNote(committor));
    } else if (solved && "problem" in solved) parts.push(`${describeCause(solved)} ${solved.remedy}`);
    else if (pinned) parts.push("This run was pinned before its committor was solved.");
    else if (shown.phase !== "fault") parts.push("Solving for the committor…");
  } else if (colouring === "mean time" && snapshot) {
    const solved = "The mean time to the target from each place, by the grid. Any resets go to S.";
    parts.push(
      snapshot.result.search?.meanTime ? solved : "This search has no grid, or no finite mean time.",
    );
  } else if (colouring === "density" && snapshot) parts.push(describeDensity(snapshot.result));
  else parts.push(describeLandscape(background.landscape));
  if (current && snapshot?.current) parts.push(math`Streamlines follow the current *J*.`);
  if (flow && background.flow) parts.push("Green lines follow the flow, the force or the drift.");
  if (paths && snapshot?.paths[0]?.[0].heading) parts.push("Swimmers point along their heading.");
  if (line && hasPotential(background.landscape) && colouring !== "landscape")
    parts.push("The grey curve is the potential.");
  parts.push(
    background.note,
    ...(snapshot ? [averageNote(snapshot.result), sectionNote(snapshot.result)] : []),
  );
  return joinLabels(parts.filter(Boolean), " ");
}

/** The map with its switches and its caption. Returns what draws it. */
export function stageView(lab: Lab, redraw: () => void): (palette: Palette) => void {
  const map = new MapView();
  const dial = new Dial(redraw);
  byId("switches").addEventListener("change", redraw);
  new ResizeObserver(redraw).observe(byId("stage"));

  return (palette) => {
    byId("pinned-switch").hidden = !lab.pinned;
    if (!lab.pinned) byId<HTMLInputElement>("show-pinned").checked = false;
    const shown = (isOn("show-pinned") && lab.pinned) || lab.live;
    const { snapshot } = shown;
    const background = snapshot?.background ?? lab.background;
    // A search has no committor, and shows its own field in that place.
    const isSearch = background?.landscape.start !== undefined;
    setText(byId("field-name"), isSearch ? "Mean time" : "Committor");
    const byHeading = isOn("by-committor");
    const solved = isSearch ? "mean time" : "committor";
    const colouring: Colouring = byHeading ? solved : isOn("by-density") ? "density" : "landscape";
    if (colouring === "committor" && shown === lab.live) lab.wantCommittor();
    const committor = shown.committor && "q" in shown.committor ? shown.committor : undefined;
    dial.offer(
      byHeading ? ((isSearch ? snapshot?.result.search?.meanTime : committor)?.heading.length ?? 0) : 0,
    );
    // Paths and streamlines are over all headings, and would bury the line q = 1/2.
    byId<HTMLFieldSetElement>("overlays").disabled = byHeading;
    const [paths, current] = ["show-paths", "show-current"].map((id) => !byHeading && isOn(id));

    const facts = factsOf(shown).map((fact) => el("span", {}, ...typeset(fact)));
    // While a slider moves, the old ones stay rather than blink.
    if (facts.length || shown.phase === "fault") byId("facts").replaceChildren(...facts);
    byId("stage").classList.toggle("faded", shown.phase === "fault" && !shown.facts);
    if (!background) return;
    byId("current-switch").hidden = isLine(background.landscape);
    // Two sets of streamlines would bury a density.
    const flow = colouring === "landscape" || (colouring === "density" && !(current && snapshot));
    const scene = {
      background,
      snapshot,
      committor,
      heading: dial.index,
      colouring,
      paths,
      current,
      flow,
      palette,
    };
    byId("caption").replaceChildren(...typeset(captionOf(scene, shown, shown !== lab.live)));
    map.show(scene);
  };
}
