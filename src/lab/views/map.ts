import { mean } from "d3-array";
import { mapPanel, withSmoothRim } from "../../report/panels/landscape.ts";
import { committorCurves, densityCurves, energyCurve, landscapeCurves } from "../../report/panels/line.ts";
import { commonExponent } from "../../report/plot/axis.ts";
import { curves, levelLines } from "../../report/plot/contours.ts";
import type { Frame } from "../../report/plot/marks.ts";
import type { Panel } from "../../report/plot/panel.ts";
import { meanTimeCurves, meanTimeScale } from "../../report/search/figures.ts";
import { extentOf } from "../../results/plane.ts";
import type { CommittorMaps, Plane } from "../../results/result.ts";
import { isLine } from "../../results/view.ts";
import { byId, setSvg, whenChanged } from "../dom.ts";
import { type Background, frameOver, sketchFrame } from "../workers/map-background.ts";
import type { Snapshot } from "../workers/messages.ts";
import { committorLayer, densityLayer, energyLayer, scaleOf } from "./layers.ts";
import { contextFor, type Layer, paintLayer } from "./paint.ts";
import { Swimmers } from "./swimmers.ts";
import type { Palette } from "./theme.ts";
import { drawThemed } from "./themed.ts";

export type Colouring = "landscape" | "density" | "committor" | "mean time";

export interface Scene {
  readonly background: Background;
  readonly snapshot?: Snapshot;
  readonly committor?: CommittorMaps;
  /** An index into the headings of the committor, or of the mean search time. */
  readonly heading: number;
  readonly colouring: Colouring;
  readonly paths: boolean;
  readonly current: boolean;
  readonly flow: boolean;
  readonly palette: Palette;
}

/** Room for the axes and the colour bar. It is fixed, so that the map holds still as their labels change. */
const MARGIN = { left: 50, right: 74, top: 10, bottom: 42 };
/** On a phone the map needs the width more than the colour bar needs its name. */
const NARROW = { below: 480, right: 56 };

/** The chosen field, or the landscape until that field is known. */
function layerOf({ background, snapshot, committor, heading, colouring, palette }: Scene): Layer | undefined {
  if (colouring === "density" && snapshot) return densityLayer(snapshot.result.maps, palette);
  const times = snapshot?.result.search?.meanTime;
  if (colouring === "mean time" && times)
    return { plane: times, values: times.time[heading], scale: meanTimeScale(times) };
  if (colouring === "committor" && committor) return committorLayer(committor, heading);
  return energyLayer(background.landscape, palette);
}

/** The same on a line, as a curve. */
function curveOf({ background: { landscape }, snapshot, committor, heading, colouring }: Scene): Panel {
  if (colouring === "density" && snapshot) return densityCurves([{ result: snapshot.result }]);
  if (colouring === "committor" && committor)
    return committorCurves(committor, landscape, scaleOf(committor), [{ index: heading }]);
  const times = snapshot?.result.search?.meanTime;
  if (colouring === "mean time" && times) return meanTimeCurves(landscape, times, [heading]);
  return landscapeCurves(landscape)[0] ?? energyCurve(landscape);
}

/** The map: a painted field, under lines that a worker drew, under the swimmers. */
export class MapView {
  private readonly stage = byId("stage");
  private readonly plot = byId("plot");
  private readonly swimmers = new Swimmers(byId("swimmers"));
  private continued: Float64Array | undefined;

  private readonly drawBackground = whenChanged((background: Background) => {
    const { width, height } = sketchFrame(background.landscape);
    byId("lines").setAttribute("viewBox", `0 0 ${width} ${height}`);
    setSvg(byId("contours"), background.contours);
    setSvg(byId("basins"), background.basins);
    setSvg(byId("walls"), background.walls);
  });

  private readonly drawFlow = whenChanged((svg: string) => setSvg(byId("flow"), svg));
  private readonly drawCurrent = whenChanged((svg: string) => setSvg(byId("current"), svg));

  /** Continues a solved field past its rim, which it covers, and draws a committor's line q = 1/2. */
  private readonly drawRim = whenChanged(
    ({ landscape }: Background, plane?: Plane, field?: Float64Array, isCommittor?: boolean) => {
      const [values, cover] = plane && field ? withSmoothRim(landscape, plane, field) : [];
      const lines = plane && values && isCommittor ? levelLines(plane, values, 0.5) : [];
      setSvg(byId("half"), curves(lines, { color: "currentColor" }).draw(sketchFrame(landscape)));
      setSvg(byId("rim"), cover?.draw(sketchFrame(landscape)) ?? "");
      this.continued = values;
    },
  );

  show(scene: Scene): void {
    const { background, snapshot, palette } = scene;
    const frame = this.place(background);
    const line = isLine(background.landscape);
    const layer = line ? undefined : layerOf(scene);
    const committor = scene.colouring === "committor" ? scene.committor : undefined;
    const isSolved =
      committor !== undefined ||
      (scene.colouring === "mean time" && Boolean(snapshot?.result.search?.meanTime));
    const solved = isSolved ? layer : undefined;
    this.drawRim(background, solved?.plane, solved?.values, committor !== undefined);
    this.plot.classList.toggle("committor", isSolved);
    this.plot.classList.toggle("line", line);
    const context = contextFor(byId("field"), frame);
    if (layer) paintLayer(context, frame, { ...layer, values: this.continued ?? layer.values });
    const panel = line ? curveOf(scene) : this.axesOf(background, layer);
    setSvg(byId("axes"), drawThemed(panel, frame.width, frame.height, "map", palette).svg);
    this.drawFlow(scene.flow ? background.flow : "");
    this.drawBackground(background);
    this.drawCurrent((scene.current && snapshot?.current) || "");
    const meanTime = mean(snapshot?.paths ?? [], ([{ time }]) => time[time.length - 1]) ?? 1;
    this.swimmers.show(
      scene.paths && snapshot
        ? { paths: snapshot.paths, meanTime, frame, palette, run: background }
        : undefined,
    );
  }

  /** The largest frame of the landscape's shape that fits the stage. */
  private place({ landscape }: Background): Frame {
    const { stage, plot } = this;
    const aspect = frameOver(landscape, 1).height;
    const narrow = stage.clientWidth < NARROW.below;
    const across = stage.clientWidth - MARGIN.left - (narrow ? NARROW : MARGIN).right;
    // Where the page scrolls, the style sheet gives the stage this height.
    stage.style.setProperty("--natural", `${Math.round(across * aspect) + MARGIN.top + MARGIN.bottom}px`);
    stage.classList.toggle("narrow", narrow);
    const down = stage.clientHeight - MARGIN.top - MARGIN.bottom;
    const frame = frameOver(landscape, Math.max(1, Math.floor(Math.min(across, down / aspect))));
    Object.assign(plot.style, {
      left: `${MARGIN.left + Math.round((across - frame.width) / 2)}px`,
      top: `${MARGIN.top + Math.round((down - frame.height) / 2)}px`,
      width: `${frame.width}px`,
      height: `${frame.height}px`,
    });
    plot.style.setProperty("--zoom", String(frame.width / sketchFrame(landscape).width));
    plot.hidden = false;
    return frame;
  }

  /** The axes of a map, with the colour bar of its field. */
  private axesOf({ landscape }: Background, layer: Layer | undefined): Panel {
    const narrow = this.stage.classList.contains("narrow");
    const bars = (layer ? [layer.scale] : []).map((scale) => ({
      colorScale: narrow && commonExponent(scale.domain) === 0 ? { ...scale, label: "" } : scale,
      draw: () => "",
    }));
    const panel = mapPanel(landscape, bars);
    if (!panel.map) return panel;
    const exponent = commonExponent([...extentOf(landscape.x), ...extentOf(landscape.y)]);
    return { ...panel, x: { ...panel.x, exponent }, y: { ...panel.y, exponent } };
  }
}
