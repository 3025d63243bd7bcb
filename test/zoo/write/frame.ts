// Where a problem's X, Y and Z lie among a study's coordinates.
import { toDigits } from "../studies.ts";

export const AXES = ["X", "Y", "Z"];

/** A random shift, and a rotation as the rows of its matrix. Coordinates that wrap are not turned. */
export function drawFrame(r, { dimension, periodic = {} }, mayTurn = true) {
  const axes = AXES.slice(0, dimension);
  const shifted = r.chance(0.4);
  const origin = axes.map(() => (shifted ? r.pick([-1, 1]) * r.logUniform(0.3, 30) : 0));
  const free = axes.flatMap((name, i) => (name in periodic ? [] : i));
  const rotated = mayTurn && free.length > 1 && r.chance(0.6);
  const rows = axes.map((_, i) => axes.map((_, j) => Number(i === j)));
  for (const i of rotated ? free : []) {
    for (const j of free.filter((other) => other > i)) {
      const angle = r.uniform(0.05, 6.23);
      const [c, s] = [Math.cos(angle), Math.sin(angle)];
      for (const row of rows) [row[i], row[j]] = [c * row[i] - s * row[j], s * row[i] + c * row[j]];
    }
  }
  return { origin, rows, kind: [rotated && "rotated", shifted && "shifted"] };
}

export const times = (factor, formula) =>
  factor === 1 || formula === "0"
    ? formula
    : `${toDigits(factor)}*${formula.replace(/^.*[^\w.].*$/, "($&)")}`;

/** The sum of some formulas, each with its factor. */
export function combine(factors, formulas) {
  const terms = formulas.flatMap((formula, i) =>
    factors[i] && formula !== "0" ? times(factors[i], formula) : [],
  );
  return terms.join(" + ").replaceAll("+ -", "- ") || "0";
}

/** X, Y and Z as formulas of the coordinates `names`, each of which has its own unit of length. */
export function positionIn({ origin, rows }, names, lengths) {
  const offsets = names.map((name, j) =>
    origin[j] ? `${name} ${origin[j] < 0 ? "+" : "-"} ${toDigits(Math.abs(origin[j]) * lengths[j])}` : name,
  );
  const along = (row) =>
    combine(
      row.map((entry, j) => entry / lengths[j]),
      offsets,
    );
  return Object.fromEntries(rows.map((row, i) => [AXES[i], along(row)]));
}

/** The components of a vector along the study's coordinates. */
export const turn = ({ rows }, vector, factor = 1) =>
  rows.map((_, j) =>
    combine(
      rows.map((row) => factor * row[j]),
      vector,
    ),
  );

/** The `periodic` table of a study. */
export function boxIn({ origin }, periodic, names, lengths) {
  const entries = Object.entries(periodic).map(([axis, ends]) => {
    const j = AXES.indexOf(axis);
    return [names[j], ends.map((end) => toDigits((end + origin[j]) * lengths[j]))];
  });
  return entries.length ? Object.fromEntries(entries) : undefined;
}

/** Replaces the capitals that stand alone by their formulas in `symbols`. */
export const substitute = (formula, symbols) =>
  formula.replace(/\b[A-Z]\b/g, (name) => (symbols[name] ?? name).replace(/^.*\W.*$/, "($&)"));

export const withoutGaps = (table) =>
  Object.fromEntries(Object.entries(table).filter(([, value]) => value !== undefined));
