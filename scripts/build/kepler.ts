export async function buildKeplerAssets(): Promise<void> {}
