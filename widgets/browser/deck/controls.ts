import type { Layer } from "../../spec/types.js";
import { h, iconButton } from "./dom.js";

export function cameraButtons(map: { zoomIn(): void; zoomOut(): void }, reset: () => void): HTMLElement {
  return h(
    "div",
    "panel buttons",
    iconButton("Zoom in", "M8 3.5v9M3.5 8h9", () => map.zoomIn()),
    iconButton("Zoom out", "M3.5 8h9", () => map.zoomOut()),
    iconButton("Reset the view", "M2.5 8 8 3l5.5 5M4 7v6h8V7", reset),
  );
}

/** Lists the layers from the top down. `hidden` holds the indexes of those switched off, and is changed in place. */
export function layerSwitch(layers: readonly Layer[], hidden: Set<number>, changed: () => void): HTMLElement {
  const rows = layers.map(({ name }, index) => {
    const box = Object.assign(h("input", ""), { type: "checkbox", checked: !hidden.has(index) });
    box.onchange = (): void => {
      if (!hidden.delete(index)) hidden.add(index);
      changed();
    };
    return h("label", "entry", box, h("span", "text", name));
  });
  return h("div", "panel switch", ...rows.reverse());
}

/** In a notebook the wheel scrolls the page past a map. It zooms once the map is clicked, or with Ctrl held. */
export function shareWheel(root: HTMLElement): void {
  let engaged = false;
  root.addEventListener("pointerdown", () => (engaged = true), true);
  root.addEventListener("pointerleave", () => (engaged = false));
  root.addEventListener(
    "wheel",
    (event) => void (engaged || event.ctrlKey || event.metaKey || event.stopPropagation()),
    { capture: true, passive: true },
  );
}
