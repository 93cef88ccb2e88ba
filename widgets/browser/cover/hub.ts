// The page's half of Cover: an anywidget that is never displayed. It finds this kernel's pictures and covers them.
import type { IWidgetManager } from "@jupyter-widgets/base";
import { PICTURE_MARK, type ViewModule } from "../../spec/link.js";
import { importView } from "./load.js";
import { ModelLink } from "./model-link.js";
import { Slot } from "./slot.js";

interface HubModel {
  get(key: "token"): string;
  readonly widget_manager: IWidgetManager;
}

const PNG_URL = "data:image/png;base64,";
const MARK = new RegExp(`tEXt${PICTURE_MARK}\0`);
/** A map that only scrolls past is not worth starting. */
const SETTLE_MS = 120;
const MAX_TRIES = 20;

/** The hub's token and the model's id, if the picture is a map's. */
function markOf(image: HTMLImageElement): string[] {
  const source = image.getAttribute("src") ?? "";
  if (!source.startsWith(PNG_URL)) return [];
  const start = /^[\w+/]{256}/.exec(source.slice(PNG_URL.length, PNG_URL.length + 256));
  const head = start ? atob(start[0]) : "";
  const found = MARK.exec(head);
  if (!found) return [];
  const length = head.charCodeAt(found.index - 1);
  return head.slice(found.index + found[0].length, found.index + 4 + length).split("/");
}

class Hub {
  private readonly seen = new WeakSet<HTMLImageElement>();
  /** A long notebook takes cells out of the page as they scroll away, and puts the same elements back. */
  private readonly memories = new WeakMap<HTMLImageElement, Record<string, unknown>>();
  private readonly tries = new WeakMap<HTMLImageElement, number>();
  private readonly slots = new Map<Slot, IntersectionObserver>();
  private readonly links = new Map<string, Promise<ModelLink>>();
  private readonly modules = new Map<string, Promise<ViewModule>>();

  constructor(
    private readonly token: string,
    private readonly manager: IWidgetManager,
  ) {}

  scan(): void {
    for (const image of document.images) {
      if (this.seen.has(image) || !image.hasAttribute("src")) continue;
      this.seen.add(image);
      const [token, id] = markOf(image);
      if (token === this.token && id) this.cover(image, id).catch(() => this.forget(image, id));
    }
    for (const [slot, observer] of this.slots) {
      if (slot.image.isConnected) continue;
      this.seen.delete(slot.image);
      this.slots.delete(slot);
      observer.disconnect();
      slot.dispose();
    }
  }

  /** After a reload the hub can start before a map's model is known. So it looks again for a while. */
  private forget(image: HTMLImageElement, id: string): void {
    this.links.delete(id);
    const tries = (this.tries.get(image) ?? 0) + 1;
    this.tries.set(image, tries);
    const again = (): void => {
      this.seen.delete(image);
      this.scan();
    };
    if (tries <= MAX_TRIES) setTimeout(again, 250 * tries);
  }

  private async cover(image: HTMLImageElement, id: string): Promise<void> {
    const replaced = [...this.slots.keys()].find((slot) => slot.link.model.model_id === id && !slot.image.isConnected);
    if (replaced) {
      replaced.moveTo(image);
      return this.watch(replaced);
    }
    if (!this.links.has(id))
      this.links.set(
        id,
        this.manager.get_model(id).then((model) => new ModelLink(model)),
      );
    const link = await this.links.get(id)!;
    const memory = this.memories.get(image) ?? {};
    this.memories.set(image, memory);
    if (image.isConnected) this.watch(new Slot(image, link, () => this.load(link), memory));
    else this.seen.delete(image);
  }

  private watch(slot: Slot): void {
    this.slots.get(slot)?.disconnect();
    const observer = new IntersectionObserver((entries) => {
      slot.visible = entries.at(-1)!.isIntersecting;
      setTimeout(() => {
        for (const other of this.slots.keys()) if (other.visible) void other.wake();
      }, SETTLE_MS);
    });
    observer.observe(slot.image.parentElement!);
    this.slots.set(slot, observer);
  }

  private load(link: ModelLink): Promise<ViewModule> {
    const asset: string = link.model.get("asset");
    const known = this.modules.get(asset);
    if (known) return known;
    const loading = link.request<Uint8Array>("asset").then(importView);
    loading.catch(() => this.modules.delete(asset));
    this.modules.set(asset, loading);
    return loading;
  }
}

export default {
  initialize({ model }: { model: HubModel }): void {
    const hub = new Hub(model.get("token"), model.widget_manager);
    new MutationObserver(() => hub.scan()).observe(document.body, { childList: true, subtree: true });
    hub.scan();
  },
  render(): void {},
};
