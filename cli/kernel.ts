import { JupyterKernel } from "../kernel/jupyter-kernel.js";
import { manifest } from "./installation.js";
import { KERNEL_NAME, LANGUAGE_INFO, sessionSettings } from "./session-settings.js";

/** What Jupyter runs. Front ends may add arguments of their own, which are ignored. */
export function runKernel([connectionFile]: string[]): undefined {
  if (!connectionFile) throw new Error("The kernel is started by Jupyter. To use it, run: redrock lab");
  const identity = {
    implementation: KERNEL_NAME,
    implementation_version: manifest.version,
    banner: `Redrock ${manifest.version}, TypeScript on Node ${process.versions.node}`,
    language_info: LANGUAGE_INFO,
  };
  new JupyterKernel(connectionFile, identity, sessionSettings());
}
