// The solver's worker. It comes after Go's wasm_exec.js, which defines Go. The
// first message brings the WebAssembly, and each brings a request.

/** @param {string} base64 gzipped WebAssembly */
async function startSolver(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const wasm = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
  const go = new (Reflect.get(self, "Go"))();
  const { instance } = await WebAssembly.instantiate(wasm, go.importObject);
  void go.run(instance); // it defines optlabServe, and then waits
}

self.onmessage = async ({ data }) => {
  try {
    if (data.wasm) await startSolver(data.wasm);
    const reply = Reflect.get(self, "optlabServe")(data.request);
    self.postMessage(reply ? { reply } : { error: "it stopped" });
  } catch (error) {
    self.postMessage({ error: String(error) });
  }
};
