/**
 * Whether some gaps from the truth, in standard errors, are those of honest error bars. The share within 1.96 tells
 * bars that are too narrow, but cannot pass 100%. The share within 0.674, which should be half, tells those too wide.
 */
export function coverageOf(gaps) {
  const [inner, outer] = [0.674, 1.96].map((width) => gaps.filter((gap) => gap < width).length / gaps.length);
  const isNear = (share, right) =>
    Math.abs(share - right) < 3 * Math.sqrt((right * (1 - right)) / gaps.length);
  return { inner, outer, isHonest: isNear(inner, 0.5) && isNear(outer, 0.95) };
}
