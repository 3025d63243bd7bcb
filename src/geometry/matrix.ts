/** Small square matrices, row by row. */

/** The greatest modulus of an eigenvalue, by Gelfand's formula: the 2^k-th root of the size of the 2^k-th power. */
export function spectralRadius(matrix: ArrayLike<number>, squarings = 8): number {
  const n = Math.sqrt(matrix.length) | 0;
  if (n === 1) return Math.abs(matrix[0]);
  let power: number[] = [];
  for (let at = 0; at < n * n; at++) power.push(matrix[at]);
  let spare = power.slice();
  let logRadius = 0;
  for (let k = 0; ; k++) {
    let size = 0;
    for (let at = 0; at < n * n; at++) size = Math.max(size, Math.abs(power[at]));
    logRadius += Math.log(size) / 2 ** k;
    if (k === squarings || !(size > 0 && size < Infinity)) return Math.exp(logRadius);
    for (let at = 0; at < n * n; at++) power[at] /= size;
    for (let row = 0; row < n * n; row += n) {
      for (let j = 0; j < n; j++) {
        let total = 0;
        for (let m = 0; m < n; m++) total += power[row + m] * power[m * n + j];
        spare[row + j] = total;
      }
    }
    const squared = spare;
    spare = power;
    power = squared;
  }
}

/** Whether every eigenvalue has a negative real part, and so lies within the unit circle after a short Euler step. */
export function isStable(matrix: ArrayLike<number>): boolean {
  const [n, step] = [Math.sqrt(matrix.length), 1e-4 / spectralRadius(matrix)];
  return (
    spectralRadius(
      Array.from(matrix, (value, at) => Number(at % (n + 1) === 0) + step * value),
      44,
    ) <
    1 - 1e-10
  );
}

/** LU factors of shift I - A, with partial pivoting: the sign of the determinant, and the solution for any right side. */
export function factorize(matrix: ArrayLike<number>, shift: number) {
  const n = Math.sqrt(matrix.length) | 0;
  const lu: number[] = [];
  const rows: number[] = [];
  for (let at = 0; at < n * n; at++) lu.push((at % (n + 1) ? 0 : shift) - matrix[at]);
  for (let i = 0; i < n; i++) rows.push(i * n);
  let sign = 1;
  for (let i = 0; i < n; i++) {
    for (let k = i + 1; k < n; k++) {
      const row = rows[k];
      if (!(Math.abs(lu[row + i]) > Math.abs(lu[rows[i] + i]))) continue;
      rows[k] = rows[i];
      rows[i] = row;
      sign = -sign;
    }
    const pivot = rows[i];
    sign *= Math.sign(lu[pivot + i]);
    for (let k = i + 1; k < n; k++) {
      lu[rows[k] + i] /= lu[pivot + i];
      for (let j = i + 1; j < n; j++) lu[rows[k] + j] -= lu[rows[k] + i] * lu[pivot + j];
    }
  }
  const solve = (b: ArrayLike<number>): number[] => {
    const x = rows.map((row) => b[row / n]);
    for (let i = 1; i < n; i++) for (let j = 0; j < i; j++) x[i] -= lu[rows[i] + j] * x[j];
    for (let i = n - 1; i >= 0; i--) {
      for (let j = i + 1; j < n; j++) x[i] -= lu[rows[i] + j] * x[j];
      x[i] /= lu[rows[i] + i];
    }
    return x;
  };
  return { sign, solve };
}

/** x in A x = b. */
export const solveLinear = (matrix: ArrayLike<number>, b: ArrayLike<number>): number[] =>
  factorize(matrix, 0)
    .solve(b)
    .map((value) => -value);
