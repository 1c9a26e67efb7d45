// Package process tunes Go's runtime. Its settings are the whole process's, so nothing here has any
// effect until the command line has claimed it: a program that calls our packages keeps its own.
package process

import (
	"os"
	"runtime"
	"runtime/debug"
)

var (
	// ballast is never touched, so it takes no memory, but the garbage collector counts it. A small
	// run's heap would otherwise double, and be collected, every few milliseconds.
	ballast []byte
	cores   int // that the process has, once it is dedicated to one run
)

// Claim says that the process is the command line's. Call it before any other work.
func Claim() { ballast = make([]byte, 16<<20) }

// Dedicate says that a claimed process will do nothing but one run.
func Dedicate() {
	if ballast != nil {
		cores = runtime.GOMAXPROCS(0)
	}
}

const (
	allowance    = 250 << 20 // bytes of garbage that matter to nobody
	leastPercent = 8
)

// Settle says that a run has made all that it will hold. Go lets garbage double the heap, so the
// larger the heap is now, the smaller the share that a dedicated process allows.
func Settle() {
	if cores > 0 && os.Getenv("GOGC") == "" {
		var m runtime.MemStats
		runtime.ReadMemStats(&m)
		debug.SetGCPercent(int(min(100, max(leastPercent, 100*allowance/m.HeapAlloc))))
	}
}

// OneCore confines a dedicated process to one core, or lets it have them all again. Go wakes an idle
// core whenever one goroutine hands over to another, which is waste while they only take turns.
func OneCore(one bool) {
	if cores > 1 && one {
		runtime.GOMAXPROCS(1)
	} else if cores > 1 {
		runtime.GOMAXPROCS(cores)
	}
}
