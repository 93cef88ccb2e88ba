// kepler.gl's prebuilt bundle, which the build puts in front of this code, and the part of its API that is used here.
import * as React from "react";
import * as ReactDOM from "react-dom";
import * as ReactRedux from "react-redux";
import * as Redux from "redux";
import * as styled from "styled-components";
import type { KeplerConfig } from "../../spec/kepler.js";
import { THEMES } from "../../spec/theme.js";

declare function loadKepler(module: { exports: unknown }, exports: object, require: (name: string) => unknown): void;

type Component = React.ComponentType<Record<string, unknown>>;
export type Factory = ((...dependencies: Component[]) => Component) & { deps?: unknown[] };

export interface KeplerState {
  readonly uiState: { readonly activeSidePanel: string | null };
}

interface Kepler {
  readonly ActionTypes: Record<"CREATE_NEW_DATASET_SUCCESS", string>;
  readonly KeplerGlSchema: {
    getConfigToSave(state: KeplerState): KeplerConfig;
    parseSavedConfig(config: KeplerConfig): object | null;
  };
  readonly LayerHoverInfoFactory: Factory;
  readonly NO_VALUE_COLOR: number[];
  readonly keplerGlReducer: { initialState(state: object): Redux.Reducer<Record<string, KeplerState | undefined>> };
  addDataToMap(payload: object): Redux.AnyAction;
  enhanceReduxMiddleware(middleware: Redux.Middleware[]): Redux.Middleware[];
  initApplicationConfig(config: object): void;
  injectComponents(replacements: [Factory, Factory][]): Component;
  loadMapStyles(styles: object): Redux.AnyAction;
}

const peers: Record<string, object> = {
  react: React,
  "react-dom": ReactDOM,
  "react-redux": ReactRedux,
  redux: Redux,
  "styled-components": styled,
};

const module = { exports: {} };
loadKepler(module, module.exports, (name) => peers[name] && { __esModule: true, ...peers[name] });

export const kepler = module.exports as Kepler;

kepler.initApplicationConfig({
  // Every icon and thumbnail that kepler.gl would fetch from its makers becomes this empty list.
  cdnUrl: 'data:application/json,{"svgIcons":[]}#',
  showReleaseBanner: false,
});
// It would leave out a row that has no value to colour it by.
kepler.NO_VALUE_COLOR.splice(0, 4, ...THEMES.dark.noData);
