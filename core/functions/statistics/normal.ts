const SERIES_LIMIT = 2.5;
const FRACTION_TERMS = 120;

/** The chance that a standard normal variable exceeds |z|. It keeps its precision far into the tail. */
export function normalTail(z: number): number {
  const x = Math.abs(z);
  const density = Math.exp((-x * x) / 2) / Math.sqrt(2 * Math.PI);
  if (x < SERIES_LIMIT) {
    let sum = 0;
    for (let term = x, n = 3; sum + term !== sum; term *= (x * x) / n, n += 2) sum += term;
    return 0.5 - density * sum;
  }
  // Laplace's continued fraction for the ratio of the tail to the density.
  let denominator = x;
  for (let n = FRACTION_TERMS; n >= 1; n--) denominator = x + n / denominator;
  return density / denominator;
}
