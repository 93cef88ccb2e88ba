import type { Projector } from "../../spec/camera.js";
import { creditLine, scaleBar } from "../../spec/furniture.js";
import type { Legend, MapSpec } from "../../spec/types.js";
import { h } from "./dom.js";
import { legendElement } from "./legend.js";

/** The title, notes, legend, scale bar and credit. */
export class Furniture {
  readonly elements: readonly HTMLElement[];
  private readonly legends = h("div", "panel legends");
  private readonly status = Object.assign(h("div", "panel note"), { hidden: true, role: "status" });
  private readonly distance = h("span", "");
  private readonly bar = h("span", "bar");
  private readonly credit = h("div", "credit");

  constructor(private readonly spec: MapSpec) {
    const title = spec.title ? h("div", "panel title", spec.title) : undefined;
    const notes = spec.notes.map((note) => h("div", "panel note", note));
    this.elements = [
      h("div", "side left", title, ...notes, this.status, this.legends),
      h("div", "corner", h("div", "scale", this.distance, this.bar), this.credit),
    ];
    this.showCredit(undefined);
  }

  showLegends(legends: readonly Legend[]): void {
    this.legends.replaceChildren(...legends.map(legendElement));
  }

  showScale(projector: Projector): void {
    const { label, pixels } = scaleBar(projector);
    this.distance.textContent = label;
    this.bar.style.width = `${pixels}px`;
  }

  /** Without a credit, the bundled basemap's. */
  showCredit(basemapCredit: string | undefined): void {
    this.credit.textContent = creditLine(this.spec, basemapCredit);
  }

  showStatus(text: string): void {
    Object.assign(this.status, { textContent: text, hidden: text === "" });
  }
}
