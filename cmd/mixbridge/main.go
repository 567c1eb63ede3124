// Command mixbridge converts immersive-audio masters and reports every loss.
package main

import (
	"context"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"syscall"
)

func main() {
	paceCollector()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	context.AfterFunc(ctx, stop) // a second Ctrl-C does not wait for the clean-up
	os.Exit(run(ctx, os.Args, os.Stdout, os.Stderr))
}

// paceCollector suits the garbage collector to work that allocates its buffers
// and then nothing more. The first collection waits for a heap of 16 MB, which
// spares short runs any. After it, garbage is held to a fifth of the heap.
func paceCollector() {
	if os.Getenv("GOGC") != "" {
		return
	}
	const atFirst, afterwards = 400, 25 // per cent
	debug.SetGCPercent(atFirst)
	runtime.AddCleanup(new([64]byte), func(percent int) { debug.SetGCPercent(percent) }, afterwards)
}
