// kepler.gl expects a page of its own. An iframe would reload all of it whenever the notebook moves an output, so it
// shares the notebook's page instead, and this keeps it working there.

import { BASEMAP_CREDIT } from "../../spec/basemap.js";

// Its own stylesheet serves only the AI assistant, and would reset the whole page.
const STYLES = `
.redrock-kepler { position: relative; width: 100%; height: 100%; overflow: hidden; text-align: left; transform: translateZ(0) }
.redrock-kepler .kepler-gl { width: 100% !important; height: 100% !important }
.redrock-kepler .maplibregl-map { position: relative; overflow: hidden }
.redrock-kepler .maplibregl-canvas { position: absolute; left: 0; top: 0 }
.redrock-kepler .attrition-logo a { display: none !important }
.redrock-kepler .attrition-logo::after { content: var(--credit, "${BASEMAP_CREDIT}"); margin-left: 4px }
.redrock-kepler img { margin: 0 !important }
.redrock-kepler [popover] { width: auto; height: auto; margin: 0; padding: 0; border: 0; color: inherit }
.redrock-kepler-notes { position: absolute; right: 0; bottom: 28px; max-width: 55%; padding: 3px 8px; white-space: pre-line;
  font: 11px/1.4 system-ui, sans-serif; color: #eaeef3; background: #161b23eb; pointer-events: none }`;

document.head.append(Object.assign(document.createElement("style"), { textContent: STYLES }));

/** Controls have the same ids in every map, so a label would switch the first map's. */
function keepLabelsLocal(box: HTMLElement): void {
  box.addEventListener("click", (event) => {
    const label = (event.target as Element).closest("label");
    if (!label?.control || box.contains(label.control)) return;
    event.preventDefault();
    box.querySelector<HTMLElement>(`[id="${CSS.escape(label.htmlFor)}"]`)?.click();
  });
}

/** Menus and dialogs are placed and sized by the window's coordinates, which hold only in the top layer. */
function liftMenus(box: HTMLElement): MutationObserver {
  const observer = new MutationObserver(() => {
    for (const overlay of box.querySelectorAll<HTMLElement>(".ReactModal__Overlay")) {
      if (overlay.popover || !overlay.showPopover) continue;
      overlay.popover = "manual";
      overlay.showPopover();
    }
  });
  observer.observe(box, { childList: true, subtree: true });
  return observer;
}

export class Housing {
  /** Where kepler.gl goes. */
  readonly content = document.createElement("div");
  readonly box = Object.assign(document.createElement("div"), { className: "redrock-kepler" });
  readonly #menus = liftMenus(this.box);
  readonly #scrolled = new Map<Element, number>();

  constructor(parent: HTMLElement, notes: readonly string[], lost: () => void) {
    const { box } = this;
    this.content.style.height = "100%";
    box.append(this.content);
    if (notes.length > 0)
      box.append(
        Object.assign(document.createElement("div"), {
          className: "redrock-kepler-notes",
          textContent: notes.join("\n"),
        }),
      );
    parent.append(box);
    keepLabelsLocal(box);
    box.addEventListener(
      "scroll",
      ({ target }) => this.#scrolled.set(target as Element, (target as Element).scrollTop),
      true,
    );
    box.addEventListener("pointerenter", () => this.restoreScrolling());
    // Closing one half of a split map loses a context too, but takes its canvas away.
    box.addEventListener(
      "webglcontextlost",
      ({ target }) => setTimeout(() => (target as Element).isConnected && lost()),
      true,
    );
  }

  /** Whether moving the view now would end a drag, close a menu or take the caret from a field. */
  get inUse(): boolean {
    return (
      this.box.matches(":hover, :active") ||
      this.box.querySelector(".ReactModal__Overlay, input:is([type=text], [type=number], :not([type])):focus") !== null
    );
  }

  credit(text: string): void {
    this.box.style.setProperty("--credit", JSON.stringify(text));
  }

  /** An element that is moved forgets how far it was scrolled. */
  restoreScrolling(): void {
    for (const [element, top] of this.#scrolled) {
      if (element.isConnected) element.scrollTop = top;
      else this.#scrolled.delete(element);
    }
  }

  /** Unmounting alone leaves deck.gl's WebGL context alive. */
  dispose(unmount: () => void): void {
    const canvases = [...this.box.querySelectorAll("canvas")];
    this.#menus.disconnect();
    unmount();
    this.box.remove();
    for (const canvas of canvases)
      (canvas.getContext("webgl2") ?? canvas.getContext("webgl"))?.getExtension("WEBGL_lose_context")?.loseContext();
  }
}
