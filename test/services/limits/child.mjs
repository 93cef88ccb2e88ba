// Tries what one row of the limits refuses, and prints the errors and the peak of resident memory.
import { REFUSALS } from "./refusals.mjs";

const [section, row] = process.argv.slice(2);
const messages = [];
for (const [, attempt] of REFUSALS[section][row]) {
  try {
    await attempt();
    messages.push("It was accepted.");
  } catch (error) {
    messages.push(error.message);
  }
}
process.stdout.write(JSON.stringify({ messages, peakMb: process.resourceUsage().maxRSS / 1024 }), () => process.exit());
