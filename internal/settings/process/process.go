// Package process tunes Go's garbage collector, and holds the process to its limit on memory. Both concern
// the whole process, so only the command line claims it: a program that calls our other packages keeps its own settings.
package process

import (
	"os"
	"runtime"
	"runtime/debug"
)

// ballast is never touched, so it takes no memory, but the garbage collector counts it. A small
// run's heap would otherwise double, and be collected, every few milliseconds.
var ballast []byte

// Claim says that the process is the command line's. Call it before any other work.
func Claim() { ballast = make([]byte, 16<<20) }

const (
	allowance    = 250 << 20 // bytes of garbage that matter to nobody
	leastPercent = 8
)

// Settle says that a run has made its nodes. Go lets garbage double the heap, so the larger the
// heap is now, the smaller the share of garbage that a claimed process allows.
func Settle() {
	if ballast != nil && os.Getenv("GOGC") == "" {
		var m runtime.MemStats
		runtime.ReadMemStats(&m)
		debug.SetGCPercent(int(min(100, max(leastPercent, 100*allowance/m.HeapAlloc))))
	}
}
