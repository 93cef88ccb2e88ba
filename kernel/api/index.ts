// The kernel's own functions, which every cell has without an import.
export { clearOutput, type DisplayHandle, display, input } from "./output.js";
export { type Control, type Widget, widgets } from "./widgets.js";
