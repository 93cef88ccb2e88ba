// Starts the view in an exported page.
import { unpackBytes } from "../../spec/wire.js";
import { gunzip, importView } from "./load.js";

function embedded(id: string): Uint8Array {
  const text = atob(document.getElementById(id)!.textContent!);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

const element = document.getElementById("map")!;

function setLive(live: boolean): void {
  element.style.opacity = live ? "1" : "0";
  element.dataset.redrock = live ? "live" : "picture";
  document.querySelector<HTMLElement>("body > img")?.style.setProperty("display", live ? "none" : "");
}

try {
  const [view, bytes] = await Promise.all([importView(embedded("view")), gunzip(embedded("content"))]);
  await view.mount(element, { content: unpackBytes(bytes), memory: {}, lost: () => setLive(false) });
  setLive(true);
} catch (error) {
  console.warn("Redrock is showing a picture, since the live map could not start.", error);
  setLive(false);
}
