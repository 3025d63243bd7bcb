import { existsSync } from "node:fs";
import { LAB_FOLDER, type LabServer, serveLab } from "../../api/lab-server.ts";
import { InputError } from "../../errors.ts";

/** Tried first, so that saved links go on working. */
const USUAL_PORT = 8437;

const REFUSALS = new Map([
  ["EADDRINUSE", "is in use"],
  ["EACCES", "is not open to this user"],
]);

async function listen(port: number | undefined): Promise<LabServer> {
  try {
    return await serveLab(port ?? USUAL_PORT);
  } catch (error) {
    const { code = "", syscall } = error as NodeJS.ErrnoException;
    const refusal = syscall === "listen" && REFUSALS.get(code);
    if (!refusal) throw error;
    if (port === undefined) return serveLab(0);
    throw new InputError(`port ${port} ${refusal}`, "Choose another, or leave --port out.");
  }
}

/** Starts the lab's server and prints its address. The server keeps the process alive until it is interrupted. */
export async function labCommand({ port }: { port?: number }): Promise<void> {
  if (!existsSync(LAB_FOLDER)) throw new Error("The lab has not been built. Run npm run build.");
  const { url } = await listen(port);
  process.stdout.write(`${url}\n`);
  process.stderr.write("Open this address in a browser. Ctrl+C stops the server.\n");
}
