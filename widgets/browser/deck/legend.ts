import { RAMP_WIDTH, shownEntries, symbolRoom } from "../../spec/furniture.js";
import type { Legend, LegendEntry } from "../../spec/types.js";
import { h, styled } from "./dom.js";

const text = (className: string, content: string): HTMLElement =>
  Object.assign(h("div", className, content), { title: content });

const swatch = ({ label, color }: LegendEntry): HTMLElement =>
  h("div", "entry", styled(h("span", "swatch"), { background: color }), text("text", label));

function bodyOf(legend: Legend): (HTMLElement | undefined)[] {
  if (legend.kind === "swatches") {
    const { shown, more } = shownEntries(legend.entries);
    return [...shown.map(swatch), more === undefined ? undefined : styled(text("text", more), { paddingLeft: "23px" })];
  }
  if (legend.kind === "ramp") {
    const background = `linear-gradient(to right, ${legend.colors.length > 1 ? legend.colors : [legend.colors, legend.colors]})`;
    const ticks = legend.ticks.map(({ at, label }) =>
      styled(h("span", "", label), { left: `${100 * at}%`, transform: `translateX(${-100 * at}%)` }),
    );
    const width = `${RAMP_WIDTH}px`;
    return [
      styled(h("div", "ramp"), { width, background }),
      styled(h("div", "ticks", ...ticks), { width }),
      legend.noData && swatch(legend.noData),
    ];
  }
  const { width, heights } = symbolRoom(legend);
  return legend.entries.map(({ label, pixels }, i) => {
    const size =
      legend.shape === "circle" ? { width: `${2 * pixels}px`, height: `${2 * pixels}px` } : { height: `${pixels}px` };
    const symbol = styled(h("span", "symbol", styled(h("span", legend.shape), size)), {
      width: `${width}px`,
      height: `${heights[i]}px`,
    });
    return h("div", "entry", symbol, text("text", label));
  });
}

export const legendElement = (legend: Legend): HTMLElement =>
  h("div", "legend", legend.title !== "" && text("heading", legend.title), ...bodyOf(legend));
