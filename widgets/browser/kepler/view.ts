// A live kepler.gl, with a store of its own.
import { createElement } from "react";
import { createRoot } from "react-dom/client";
import { Provider } from "react-redux";
import { applyMiddleware, combineReducers, legacy_createStore, type Middleware } from "redux";
import { fitCamera } from "../../spec/camera.js";
import { basemapFor, type KeplerConfig, type KeplerContent } from "../../spec/kepler.js";
import type { MountContext, MountedView } from "../../spec/link.js";
import { bundledStyles, ONLINE_CREDIT, onlineStyle } from "./basemaps.js";
import { datasetOf, ExactTooltipFactory, restoreTypes } from "./datasets.js";
import { Housing } from "./housing.js";
import { type KeplerState, kepler } from "./library.js";
import { Reporter } from "./reporter.js";

const KeplerGl = kepler.injectComponents([[kepler.LayerHoverInfoFactory, ExactTooltipFactory]]);
const PANEL_WIDTH = 320;
const NARROWEST_WITH_PANEL = 640;
const BASEMAP_WAIT_MILLISECONDS = 4000;
const START_WAIT_MILLISECONDS = 120_000;

/** A promise with its own controls. */
function latch(): { opened: Promise<void>; open(): void; fail(error: unknown): void } {
  let controls!: { open(): void; fail(error: unknown): void };
  const opened = new Promise<void>((open, fail) => {
    controls = { open, fail };
  });
  return { opened, ...controls };
}

const nextFrame = (): Promise<number> => new Promise(requestAnimationFrame);

/** The config with a basemap that exists here, and a camera that shows the data beside the panel. */
function openingConfig({ config, frame }: KeplerContent, element: HTMLElement, panel: boolean): KeplerConfig {
  const { mapState, mapStyle } = config.config;
  const size = { width: element.clientWidth || 900, height: element.clientHeight || 600 };
  const camera = fitCamera({ bounds: frame, camera: mapState, minZoom: 0 }, size, {
    left: panel ? PANEL_WIDTH : 0,
    top: 0,
  });
  const isCustom = mapStyle?.styleType !== undefined && mapStyle.mapStyles?.[mapStyle.styleType] !== undefined;
  const styleType = isCustom ? mapStyle.styleType : basemapFor(mapStyle?.styleType);
  return {
    ...config,
    config: {
      ...config.config,
      mapState: { ...camera, ...mapState },
      mapStyle: { visibleLayerGroups: { border: true }, ...mapStyle, styleType },
    },
  };
}

export async function mount(
  element: HTMLElement,
  context: MountContext<KeplerContent>,
): Promise<MountedView<KeplerContent>> {
  const { content, link, memory, lost } = context;
  const [registered, loaded, canDraw, hasBasemap, failure] = [latch(), latch(), latch(), latch(), latch()];
  // kepler.gl makes its tables in tasks that swallow errors, which would leave it loading for ever.
  const watchLoading: Middleware = () => (next) => (action) => {
    if (action.type !== kepler.ActionTypes.CREATE_NEW_DATASET_SUCCESS) return next(action);
    try {
      for (const result of action.payload.results) if (result.value) restoreTypes(result.value);
      next(action);
      loaded.open();
    } catch (error) {
      failure.fail(error);
      throw error;
    }
  };
  const roomy = !content.readOnly && element.clientWidth >= NARROWEST_WITH_PANEL;
  const activeSidePanel = "panel" in memory ? memory.panel : roomy ? "layer" : null;
  const opening = openingConfig(content, element, activeSidePanel !== null);
  const { longitude, latitude, zoom, pitch, bearing, dragRotate = false } = opening.config.mapState!;
  const reducer = kepler.keplerGlReducer.initialState({
    // deck.gl reports its first camera a moment late, which could put kepler.gl's default in place of the config's.
    mapState: { longitude, latitude, zoom, pitch, bearing, dragRotate },
    uiState: { currentModal: null, activeSidePanel, readOnly: content.readOnly },
  });
  const store = legacy_createStore(
    combineReducers({ keplerGl: reducer }),
    applyMiddleware(...kepler.enhanceReduxMiddleware([watchLoading])),
  );
  const state = (): KeplerState => store.getState().keplerGl.map!;

  const housing = new Housing(element, content.notes, lost);
  const root = createRoot(housing.content);
  const mapStyles = bundledStyles();
  const app = createElement(KeplerGl, {
    id: "map",
    width: element.clientWidth,
    height: element.clientHeight,
    mapStyles,
    mapStylesReplaceDefault: true,
    onKeplerGlInitialized: registered.open,
    onDeckInitialized: canDraw.open,
    getMapboxRef: (map: { getMap(): { once(event: string, listener: () => void): void } } | null) =>
      map?.getMap().once("idle", hasBasemap.open),
  });
  const dispose = (): void => housing.dispose(() => root.unmount());
  const start = async (): Promise<void> => {
    requireWebGl();
    root.render(createElement(Provider, { store, children: app }));
    await registered.opened;
    const config = kepler.KeplerGlSchema.parseSavedConfig(opening);
    const options = { centerMap: false, autoCreateLayers: false, autoCreateTooltips: false };
    store.dispatch(kepler.addDataToMap({ datasets: content.tables.map(datasetOf), config, options }));
    if (content.tables.length > 0) await loaded.opened;
    await canDraw.opened;
    setTimeout(hasBasemap.open, BASEMAP_WAIT_MILLISECONDS);
    await hasBasemap.opened;
    await nextFrame();
    await nextFrame();
  };
  const patience = setTimeout(() => failure.fail(new Error("kepler.gl did not draw.")), START_WAIT_MILLISECONDS);
  try {
    await Promise.race([start(), failure.opened]);
  } catch (error) {
    dispose();
    throw error;
  } finally {
    clearTimeout(patience);
  }

  const reporter =
    link && new Reporter(link, content.revision, housing, () => kepler.KeplerGlSchema.getConfigToSave(state()));
  // Only what follows a touch is the user's doing. A basemap that arrives late changes the config too.
  let touched = false;
  for (const name of ["pointerdown", "click", "wheel", "keydown", "input", "drop"]) {
    housing.box.addEventListener(
      name,
      () => {
        touched = true;
      },
      { capture: true, passive: true },
    );
  }
  const unsubscribe = store.subscribe(() => touched && reporter?.changed());
  const stopListening = link?.on<string>("changed", (view) => view !== reporter?.view && lost());
  for (const bundled of content.online ? mapStyles : []) {
    void onlineStyle(bundled).then((style) => {
      if (!style) return;
      store.dispatch(kepler.loadMapStyles({ [style.id]: style }));
      housing.credit(ONLINE_CREDIT);
    });
  }
  return {
    destroy(): void {
      memory.panel = state().uiState.activeSidePanel;
      if (touched) reporter?.finish();
      unsubscribe();
      stopListening?.();
      dispose();
    },
  };
}

function requireWebGl(): void {
  const gl = document.createElement("canvas").getContext("webgl2");
  if (!gl) throw new Error("This browser has no WebGL 2.");
  gl.getExtension("WEBGL_lose_context")?.loseContext();
}
