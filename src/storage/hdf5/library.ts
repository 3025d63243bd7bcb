type Library = typeof import("h5wasm");
type FileSystem = Awaited<Library["ready"]>["FS"];

async function start(): Promise<{ h5: Library; fs: FileSystem }> {
  const h5 = await import("h5wasm");
  const module = await h5.ready;
  // Otherwise a failure only prints a trace and carries on.
  module.activate_throwing_error_handler();
  return { h5, fs: module.FS };
}

let loaded: ReturnType<typeof start> | undefined;
let filesMade = 0;

/** It is 4 MB of WebAssembly that many commands never need. The first call loads it, by way of `loader`. */
export function loadHdf5(loader = (load: typeof start) => load()): ReturnType<typeof start> {
  loaded ??= loader(start);
  return loaded;
}

/** Lends `use` the library and a name in its in-memory file system, which is freed afterwards. */
export async function withScratchFile<T>(use: (h5: Library, fs: FileSystem, name: string) => T): Promise<T> {
  const { h5, fs } = await loadHdf5();
  const name = `/results-${filesMade++}.h5`;
  try {
    return use(h5, fs, name);
  } finally {
    if (fs.analyzePath(name).exists) fs.unlink(name);
  }
}
