import type { FunctionEntry } from "../../sql/function.js";
import { colorizeFunction } from "./colorize.js";
import { pixelizeFunction } from "./pixelize.js";
import { renderFunctions } from "./render.js";

export const vizFunctions: readonly FunctionEntry[] = [pixelizeFunction, colorizeFunction, ...renderFunctions];
