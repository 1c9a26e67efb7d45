package process

import (
	"cmp"
	"fmt"
	"path"
	"runtime"
	"strings"
)

const (
	messages  = "messages that are on their way, or wait for a node that is behind"
	variables = "the nodes' variables"
	data      = "the data and its optimum"
	graphs    = "the network's graphs"
	rows      = "the rows of the trace"
)

// uses says what memory is for, by how the name of a function that asked for it begins. The first
// match counts.
var uses = []struct{ prefix, use string }{
	{"node.(*core).buffer", messages},
	{"node.(*core).storeByRound", messages},
	{"node.(*inFlight)", messages},
	{"node.(*roundBuffer)", messages},
	{"node.", variables},
	{"network.", variables},
	{"algo.", variables},
	{"internal/input/dataset.", data},
	{"problem.", data},
	{"internal/input/graphfile.", graphs},
	{"internal/topology", graphs},
	{"internal/analysis/judge.", rows},
	{"experiment.(*turns)", rows},
	{"internal/view/", "the report"},
}

const module = "github.com/gossiplab/gossiplab/"

// largestUse says what holds the most memory, by the runtime's sample of allocations.
func largestUse() string {
	runtime.GC() // which brings the sample up to date
	count, _ := runtime.MemProfile(nil, false)
	records := make([]runtime.MemProfileRecord, 2*count+64)
	count, _ = runtime.MemProfile(records, false)

	bytes := map[string]float64{variables: figure("/memory/classes/heap/stacks:bytes")}
	var most float64
	var source string // of the most variables, which may be a user's method
	for _, r := range records[:min(count, len(records))] {
		// Of small objects, about one in each MemProfileRate bytes is in the sample.
		size := float64(max(r.InUseBytes(), r.InUseObjects()*int64(runtime.MemProfileRate)))
		use, function := useOf(r.Stack())
		bytes[use] += size
		if use == variables && size > most {
			most, source = size, function
		}
	}
	largest := variables
	for _, u := range uses {
		if bytes[u.use] > bytes[largest] {
			largest = u.use
		}
	}
	if largest == variables && most > bytes[variables]/2 {
		return fmt.Sprintf("the most went to %s, made in %s", variables, path.Base(source))
	}
	return "the most went to " + largest
}

// useOf returns the use of an allocation, or nothing if it is not known. It also returns the function that
// made it, which is the one that ours called, if that is not the runtime's.
func useOf(stack []uintptr) (use, function string) {
	frames := runtime.CallersFrames(stack)
	for more := true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		for _, u := range uses {
			if strings.HasPrefix(frame.Function, module+u.prefix) {
				return u.use, cmp.Or(function, frame.Function)
			}
		}
		if !strings.HasPrefix(frame.Function, "runtime.") {
			function = frame.Function
		}
	}
	return "", ""
}
