// The live view of a DeckMap.
import { openingCamera, repeatsWorld } from "../../spec/camera.js";
import type { DeckContent } from "../../spec/deck-content.js";
import type { MountContext, MountedView } from "../../spec/link.js";
import type { Camera } from "../../spec/types.js";
import { shareWheel } from "./controls.js";
import { h } from "./dom.js";
import { applyTheme, fontsLoaded } from "./look.js";
import { OnlineLayer } from "./online.js";
import { type Settings, Sheet } from "./sheet.js";
import { Stage } from "./stage.js";

interface Memory {
  settings?: Settings;
  /** Where the user has moved to, and the view that the map had asked for then. */
  moved?: { camera: Camera; from: string };
}

class DeckView implements MountedView<DeckContent> {
  readonly stage: Stage;
  private readonly root = h("div", "map");
  private readonly memory: Memory;
  private sheet: Sheet | undefined;
  private online: OnlineLayer | undefined;
  /** True while the camera is set from here, not by the user. */
  private steering = false;

  constructor(
    element: HTMLElement,
    private readonly context: MountContext<DeckContent>,
  ) {
    this.memory = context.memory;
    element.append(this.root);
    this.stage = new Stage(this.root.appendChild(h("div", "canvas")), {
      hover: (info) => this.sheet?.hover(info),
      lost: context.lost,
    });
    if (context.link || window !== window.top) shareWheel(this.root);
    const { map } = this.stage;
    map.on("move", () => this.sheet?.draw(true));
    map.on("moveend", () => this.settle());
    for (const event of ["dragend", "zoomend", "rotateend", "pitchend"] as const) map.on(event, () => this.remember());
    map.on("resize", () => this.aim());
    map.on("click", ({ point }) => this.sheet?.click(point.x, point.y));
  }

  async update(content: DeckContent): Promise<void> {
    const { spec } = content;
    const { stage, memory } = this;
    applyTheme(this.root, spec.theme);
    stage.map.getCanvas().ariaLabel = spec.title ?? "Map";
    if (!this.online || JSON.stringify(this.online.online) !== JSON.stringify(spec.online)) {
      this.online?.withdraw();
      this.online = new OnlineLayer(stage.map, spec.online, () => this.sheet?.draw());
    }
    memory.settings ??= { hidden: new Set() };
    const resetView = (): void => {
      memory.moved = undefined;
      this.aim();
    };
    this.sheet?.dispose();
    const sheet = new Sheet(content, {
      stage,
      online: this.online,
      link: this.context.link,
      settings: memory.settings,
      resetView,
    });
    this.sheet = sheet;
    this.root.append(sheet.element);
    this.aim();
    await sheet.tilesSettled();
    await stage.drawn();
  }

  destroy(): void {
    this.sheet?.dispose();
    this.sheet = undefined;
    this.online?.stop();
    this.stage.destroy();
    this.root.remove();
  }

  /** Goes to where the user was, unless an update has since asked for another view. */
  private aim(): void {
    if (!this.sheet) return;
    const { spec } = this.sheet.content;
    if (this.memory.moved?.from !== this.viewKey()) this.memory.moved = undefined;
    this.steering = true;
    this.stage.look(
      this.memory.moved?.camera ?? openingCamera(spec, this.stage.size),
      spec.view,
      repeatsWorld(spec.view),
    );
    this.steering = false;
  }

  private remember(): void {
    if (!this.steering) this.memory.moved = { camera: this.stage.camera, from: this.viewKey() };
  }

  private viewKey(): string {
    const view = this.sheet?.content.spec.view;
    return JSON.stringify([view?.bounds, view?.camera]);
  }

  private settle(): void {
    this.sheet?.draw();
    this.online?.consider();
  }
}

export async function mount(
  element: HTMLElement,
  context: MountContext<DeckContent>,
): Promise<MountedView<DeckContent>> {
  const view = new DeckView(element, context);
  try {
    await Promise.all([view.stage.ready, fontsLoaded]);
    await view.update(context.content);
    return view;
  } catch (error) {
    view.destroy();
    throw error;
  }
}
