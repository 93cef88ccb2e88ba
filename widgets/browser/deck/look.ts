// The style sheet, fonts and theme that the deck.gl view and the plane view share.
import { css, font, THEMES } from "../../spec/theme.js";
import type { ThemeName } from "../../spec/types.js";
import { h } from "./dom.js";

document.head.append(h("style", "", STYLE_SHEET));

/** Text on a canvas does not wait for its font. */
export const fontsLoaded = Promise.allSettled([font(11), font(11, true)].map((face) => document.fonts.load(face)));

export function applyTheme({ style }: HTMLElement, theme: ThemeName): void {
  for (const [name, color] of Object.entries(THEMES[theme])) style.setProperty(`--rr-${name}`, css(color));
  style.colorScheme = theme;
}
