export interface Moments {
  readonly sum: number;
  readonly mean: number;
  /** The sum of squared deviations from the mean. It is exactly 0 for a constant column. */
  readonly spread: number;
}

export function momentsOf(values: readonly number[]): Moments {
  const origin = values[0] ?? 0;
  const mean = origin + values.reduce((total, value) => total + (value - origin), 0) / values.length;
  return {
    sum: values.reduce((total, value) => total + value, 0),
    mean,
    spread: values.reduce((total, value) => total + (value - mean) ** 2, 0),
  };
}
