import type { MountedView, ViewModule } from "../../spec/link.js";
import type { ModelLink } from "./model-link.js";

/** A browser drops the oldest of about 16 WebGL contexts, and a view may hold two. */
const MAX_AWAKE = 6;
const AWAKE = Symbol.for("redrock.awake");
// Shared by the kernels of every notebook in the page.
const registry = globalThis as { [AWAKE]?: Set<Slot> };
registry[AWAKE] ??= new Set();
const awake = registry[AWAKE];

/** One picture in the page, and the live view that covers it while it is on screen. */
export class Slot {
  visible = false;
  private element: HTMLElement | undefined;
  private view: MountedView<unknown> | undefined;

  private readonly stopListening: (() => void)[];

  constructor(
    public image: HTMLImageElement,
    readonly link: ModelLink,
    private readonly load: () => Promise<ViewModule>,
    private readonly memory: Record<string, unknown>,
  ) {
    this.stopListening = [link.on("closed", () => this.sleep()), link.on("refresh", () => void this.refresh())];
    // A picture that was crowded out, or lost its context, wakes under the pointer.
    image.addEventListener("pointerenter", () => void this.wake(true));
  }

  /** Moves the view over the picture that has replaced its own. */
  moveTo(image: HTMLImageElement): void {
    this.image = image;
    image.addEventListener("pointerenter", () => void this.wake(true));
    if (this.element) this.place(this.element);
  }

  async wake(insist = false): Promise<void> {
    if (this.element || !this.link.live) return;
    if (awake.size >= MAX_AWAKE) {
      const spare = [...awake].find((slot) => !slot.visible) ?? (insist ? [...awake][0] : undefined);
      if (!spare) return;
      spare.sleep();
    }
    const element = document.createElement("div");
    this.element = element;
    awake.add(this);
    this.place(element);
    try {
      const [module, content] = await Promise.all([this.load(), this.link.request("content")]);
      if (this.element !== element) return;
      const lost = (): void => void (this.element === element && this.sleep());
      const view = await module.mount(element, { content, link: this.link, memory: this.memory, lost });
      if (this.element !== element) return view.destroy();
      this.view = view;
      this.place(element);
    } catch (error) {
      console.warn("Redrock is showing a picture, since the live map could not start.", error);
      if (this.element === element) this.sleep();
    }
  }

  sleep(): void {
    const { view, element } = this;
    [this.view, this.element] = [undefined, undefined];
    awake.delete(this);
    this.image.style.removeProperty("display");
    view?.destroy();
    element?.remove();
  }

  dispose(): void {
    this.sleep();
    for (const stop of this.stopListening) stop();
  }

  /** Until its first frame the view lies unseen over the picture; then it takes the picture's place. */
  private place(element: HTMLElement): void {
    const { image, view } = this;
    const height = `${this.link.model.get("height")}px`;
    element.dataset.redrock = view ? "live" : "starting";
    // Keeps the notebook's own shortcuts and menu away from the map.
    element.dataset.lmSuppressShortcuts = "true";
    element.dataset.jpSuppressContextMenu = "true";
    element.style.cssText = `width:100%;height:${height};overflow:hidden;`;
    element.style.cssText += view
      ? "position:relative"
      : "position:absolute;top:0;left:0;opacity:0;pointer-events:none";
    image.parentElement?.style.setProperty("position", "relative");
    if (image.nextSibling !== element) image.after(element);
    if (view) image.style.display = "none";
  }

  private async refresh(): Promise<void> {
    const { view, element } = this;
    if (!element) return;
    if (view?.update) {
      try {
        const content = await this.link.request("content");
        if (this.view !== view) return;
        this.place(element);
        return await view.update(content);
      } catch (error) {
        console.warn("Redrock could not update a map in place.", error);
      }
    }
    this.sleep();
    await this.wake();
  }
}
