//go:build js && wasm

// Command wasm is package explore as the browser runs it. It defines the global
// function optlabServe, from the JSON of a request to that of its reply.
package main

import (
	"runtime/debug"
	"syscall/js"

	"github.com/optlab/optlab/plotting/internal/explore"
)

func main() {
	// Little outlives a reply, so by default the collector would run several times in each.
	debug.SetGCPercent(800)
	var solver explore.Solver
	js.Global().Set("optlabServe", js.FuncOf(func(_ js.Value, args []js.Value) any {
		return solver.Serve(args[0].String())
	}))
	select {}
}
