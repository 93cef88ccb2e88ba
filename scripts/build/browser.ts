export async function buildBrowserAssets(): Promise<void> {}
