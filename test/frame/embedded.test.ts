import { sedona } from "../support/sedona.js";
import { frameSuite } from "./suite/index.js";

frameSuite(() => sedona);
