export async function buildTileViewer(): Promise<void> {}
