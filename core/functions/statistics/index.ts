import type { FunctionEntry } from "../../sql/function.js";
import { bandEntries } from "./band-entries.js";
import { densityEntries } from "./density-entries.js";
import { hotSpotEntries } from "./hot-spot-entries.js";

export const statisticsFunctions: readonly FunctionEntry[] = [...densityEntries, ...bandEntries, ...hotSpotEntries];
