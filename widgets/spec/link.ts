// How a map in the kernel and its view in a page find each other and talk.

/** The keyword of the PNG text chunk that holds `HUB/MODEL`: the kernel's token and the map's model id. */
export const PICTURE_MARK = "redrock";

/** The page's line to the map in the kernel. Typed arrays may stand anywhere in parameters, answers and events. */
export interface Link {
  /** Aborting `signal` aborts the work in the kernel too. */
  request<T>(method: string, params?: unknown, signal?: AbortSignal): Promise<T>;
  /** Returns a function that stops listening. */
  on<T>(event: string, listener: (payload: T) => void): () => void;
}

export interface MountContext<Content> {
  readonly content: Content;
  /** Absent in an exported page. */
  readonly link?: Link;
  /** Outlives the view, which is destroyed when it scrolls away: keep the camera here. */
  readonly memory: Record<string, unknown>;
  /** Call this if the view can no longer draw. The picture comes back. */
  lost(): void;
}

export interface MountedView<Content> {
  /** Must release the view's WebGL contexts. */
  destroy(): void;
  /** Takes new content in place. A view without this is mounted afresh. */
  update?(content: Content): Promise<void> | void;
}

/** What a browser asset exports. */
export interface ViewModule<Content = unknown> {
  /** Fills `element`, which has its size already. Resolves once the first frame is drawn. */
  mount(element: HTMLElement, context: MountContext<Content>): Promise<MountedView<Content>>;
}

export type ToKernel =
  { readonly id: string; readonly method: string; readonly params: unknown } | { readonly cancel: string };

export type ToPage =
  | { readonly id: string; readonly answer: unknown }
  | { readonly id: string; readonly error: string }
  | { readonly event: string; readonly payload: unknown };
