// Text that scripts/build/browser.ts writes into the bundle.
declare const BASEMAP_JSON: string;
declare const MAPLIBRE_WORKER: string;
declare const STYLE_SHEET: string;
