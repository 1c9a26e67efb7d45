package cli

import (
	"os"
	"runtime/debug"
)

// Go collects garbage whenever the heap has doubled, which suits neither end of our range. These
// settings are the whole process's, so they are the command's to make, and not a library's.

// ballast is never touched, so it takes no memory, but the collector counts it. A small run's heap
// would otherwise double every few milliseconds.
var ballast []byte

func addBallast() { ballast = make([]byte, 16<<20) }

// From manyNodes on, memory is nearly all the nodes' own, and garbage must not double it.
const manyNodes = 100_000

func paceCollector(nodes int) {
	if nodes >= manyNodes && os.Getenv("GOGC") == "" {
		debug.SetGCPercent(20)
	}
}
