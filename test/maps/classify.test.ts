import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { equalInterval, naturalBreaks, quantiles, standardDeviation } from "#widgets/maps/style/classify";

const classify = { equalInterval, naturalBreaks, quantiles, standardDeviation };

const series = (count, value) => Float64Array.from({ length: count }, (_, i) => value(i + 1)).sort();

// The breaks are those of mapclassify 2.10.0: Quantiles, EqualInterval, FisherJenks and StdMean.
describe.each([
  {
    name: "skewed values",
    values: series(120, (i) => ((i * i * 7919) % 1009) ** 2 / 1000),
    breaks: {
      quantiles: [51.533, 155.4054, 332.4714, 597.2224, 992.016],
      equalInterval: [199.5584, 397.6728, 595.7872, 793.9016, 992.016],
      naturalBreaks: [123.201, 298.116, 524.176, 732.736, 992.016],
      standardDeviation: [-257.588591, 32.504288, 612.690046, 902.782925, 992.016],
    },
  },
  {
    name: "many ties",
    values: series(60, (i) => ((i * i) % 7) * (i % 5 === 0 ? 10 : 1)),
    breaks: {
      quantiles: [1.0, 2.0, 4.0, 40.0],
      equalInterval: [8.0, 16.0, 24.0, 32.0, 40.0],
      naturalBreaks: [2.0, 4.0, 10.0, 20.0, 40.0],
      standardDeviation: [-13.159776, -3.771555, 15.004888, 24.393109, 40.0],
    },
  },
  {
    name: "both signs",
    values: series(47, (i) => ((i * 37) % 101) - 50 + i / 8),
    breaks: {
      quantiles: [-26.175, -7.4, 11.6, 32.675, 53.75],
      equalInterval: [-25.75, -5.875, 14.0, 33.875, 53.75],
      naturalBreaks: [-29.25, -8.5, 12.25, 34.625, 53.75],
      standardDeviation: [-55.505089, -26.295097, 32.124885, 61.334876],
    },
  },
])("$name", ({ values, breaks }) => {
  test.each(Object.keys(breaks))("%s agrees with mapclassify", (scheme) => {
    expect(classify[scheme](values, 5)).toEqual(breaks[scheme].map((bound) => expect.closeTo(bound, 5)));
  });
});

test("no three classes are tighter than the natural breaks", () => {
  const deviation = (sorted, bounds) =>
    bounds.reduce((total, bound, i) => {
      const members = sorted.filter((value) => value <= bound && !(value <= bounds[i - 1]));
      const mean = members.reduce((a, b) => a + b, 0) / members.length;
      return total + members.reduce((sum, value) => sum + (value - mean) ** 2, 0);
    }, 0);
  const property = fc.property(
    fc.array(fc.integer({ min: -50, max: 50 }), { minLength: 1, maxLength: 14 }),
    (values) => {
      const sorted = Float64Array.from(values).sort();
      const rivals = values.flatMap((a) =>
        values.map((b) => deviation(sorted, [Math.min(a, b), Math.max(a, b), sorted.at(-1)])),
      );
      expect(deviation(sorted, classify.naturalBreaks(sorted, 3))).toBeLessThanOrEqual(Math.min(...rivals) + 1e-9);
    },
  );
  fc.assert(property, { seed: 7, numRuns: 150 });
});
