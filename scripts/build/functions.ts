export async function buildFunctionTypes(): Promise<void> {}
