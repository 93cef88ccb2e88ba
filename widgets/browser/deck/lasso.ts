import { h, iconButton, svgPath } from "./dom.js";

type Tool = "box" | "lasso";

const ICONS: Record<Tool, string> = {
  box: "M2.5 5V2.5H5M7 2.5h2M11 2.5h2.5V5M13.5 7v2M13.5 11v2.5H11M9 13.5H7M5 13.5H2.5V11M2.5 9V7",
  lasso:
    "M4.5 10C.5 8 2 2.5 8 2.5S16.5 10.5 7 10.7M4 11a1.4 1.4 0 1 0 2.8 0A1.4 1.4 0 0 0 4 11M5.6 12.4c0 1-.8 1.8-2 2",
};

/** The box and lasso tools. While one is chosen, a sheet over the map takes the drag. */
export class Lasso {
  readonly buttons: HTMLButtonElement[];
  readonly sheet = Object.assign(h("div", "overlay lasso", svgPath("")), { hidden: true });
  private tool: Tool | undefined;
  private trail: number[] = [];

  /** `drawn` gets the outline as x, y pairs in pixels. */
  constructor(drawn: (outline: number[]) => void) {
    this.buttons = (["box", "lasso"] as const).map((tool) =>
      iconButton(`Select with a ${tool}`, ICONS[tool], () => this.choose(this.tool === tool ? undefined : tool)),
    );
    const { sheet } = this;
    sheet.onpointerdown = (event): void => {
      sheet.setPointerCapture(event.pointerId);
      this.extend(event);
    };
    sheet.onpointermove = (event): void => void (this.trail.length > 0 && this.extend(event));
    sheet.onpointerup = (event): void => {
      this.extend(event);
      const outline = this.outline();
      this.choose(undefined);
      drawn(outline);
    };
  }

  private choose(tool: Tool | undefined): void {
    this.tool = tool;
    this.trail = [];
    this.sheet.hidden = !tool;
    this.sheet.querySelector("path")!.setAttribute("d", "");
    for (const [i, button] of this.buttons.entries()) button.ariaPressed = String(tool === (i === 0 ? "box" : "lasso"));
  }

  private extend({ clientX, clientY }: PointerEvent): void {
    const { left, top } = this.sheet.getBoundingClientRect();
    this.trail.push(clientX - left, clientY - top);
    this.sheet.querySelector("path")!.setAttribute("d", `M${this.outline().join(" ")}z`);
  }

  private outline(): number[] {
    if (this.tool === "lasso") return this.trail;
    const [left, top, right, bottom] = [...this.trail.slice(0, 2), ...this.trail.slice(-2)] as [
      number,
      number,
      number,
      number,
    ];
    return [left, top, right, top, right, bottom, left, bottom];
  }
}
