import type { Locator, Page } from "playwright-core";

export const LIVE = '[data-redrock="live"]';

/** Where a place is in the page, on a map at zoom 2 that is centred on 0, 0. */
export async function pixelOf(map: Locator, longitude: number, latitude = 0): Promise<[number, number]> {
  const { x, y, width, height } = await map.boundingBox();
  const north = Math.log(Math.tan(Math.PI / 4 + (latitude * Math.PI) / 360)) / (2 * Math.PI);
  return [x + width / 2 + (longitude / 360) * 2048, y + height / 2 - north * 2048];
}

/** Rests the pointer at a pixel until a tooltip shows, and gives its text. */
export async function tooltipAt(page: Page, [x, y]: [number, number]): Promise<string> {
  await page.mouse.move(x - 1, y);
  await page.mouse.move(x, y);
  return (await page.getByRole("tooltip").innerText()).replace(/\s+/g, " ");
}

export async function drag(page: Page, first: [number, number], ...rest: [number, number][]): Promise<void> {
  await page.mouse.move(...first);
  await page.mouse.down();
  for (const pixel of rest) await page.mouse.move(...pixel);
  await page.mouse.up();
}
