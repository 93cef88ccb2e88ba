import type { Tooltip } from "../../spec/types.js";
import { h, styled } from "./dom.js";

/** Looks that a template may set. None of them can fetch anything or leave the map. */
const STYLE_NAMES =
  /^(color|background(-color)?|font(-\w+)?|padding|border(-radius|-color)?|max-width|line-height|text-align|opacity)$/;
const OFFSET = 14;

export class TooltipBox {
  readonly element = Object.assign(h("div", "panel tooltip"), { hidden: true, role: "tooltip" });
  private subject: string | undefined;
  private request: AbortController | undefined;
  private pointer = { x: 0, y: 0 };

  /** `subject` tells rows apart, so that moving within one fetches nothing. */
  async show(
    subject: string,
    x: number,
    y: number,
    layout: Tooltip,
    fetchValues: (signal: AbortSignal) => Promise<readonly string[] | undefined>,
  ): Promise<void> {
    this.pointer = { x, y };
    if (subject !== this.subject) {
      this.hide();
      this.subject = subject;
      this.request = new AbortController();
      const values = await fetchValues(this.request.signal).catch(() => undefined);
      if (subject !== this.subject || !values) return;
      this.fill(layout, values);
    }
    this.place();
  }

  hide(): void {
    this.request?.abort();
    this.subject = undefined;
    this.element.hidden = true;
  }

  private fill({ names, template, style = {} }: Tooltip, values: readonly string[]): void {
    const { element } = this;
    const runs = template?.map(({ content, bold, italic }) =>
      styled(h("span", "", typeof content === "number" ? values[content] : content), {
        fontWeight: bold ? "600" : "",
        fontStyle: italic ? "italic" : "",
      }),
    );
    element.replaceChildren(
      ...(runs ?? [h("div", "fields", ...names.flatMap((name, i) => [h("div", "", name), h("div", "", values[i])]))]),
    );
    element.style.cssText = "";
    for (const [key, value] of Object.entries(style)) {
      const name = key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
      if (STYLE_NAMES.test(name) && !/url|image|\\/i.test(value)) element.style.setProperty(name, value);
    }
    element.hidden = false;
  }

  private place(): void {
    const { element, pointer } = this;
    const { clientWidth = 0, clientHeight = 0 } = element.offsetParent ?? {};
    const fitsRight = pointer.x + OFFSET + element.offsetWidth < clientWidth;
    const x = Math.max(0, fitsRight ? pointer.x + OFFSET : pointer.x - OFFSET - element.offsetWidth);
    const y = Math.max(0, Math.min(pointer.y + OFFSET, clientHeight - element.offsetHeight - 4));
    element.style.transform = `translate(${Math.round(x)}px, ${Math.round(y)}px)`;
  }
}
