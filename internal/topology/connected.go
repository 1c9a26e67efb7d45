package topology

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/topology/graph"
)

// tries is how many draws of the subject fit in about a second, within the given bounds.
func (s subject) tries(least, most int) int {
	return min(max(int(2e7/(float64(s.nodes)+s.size)), least), most)
}

// firstConnected returns the first of the subject's draws that is connected, and its number.
func firstConnected(ctx context.Context, of subject) ([]graph.Edge, int64, error) {
	tries, c := 1, newCanvas()
	if of.random {
		tries = of.tries(10, 1000)
	}
	var parts []int
	for number := range int64(tries) {
		if err := ctx.Err(); err != nil {
			return nil, 0, err
		}
		edges, err := of.drawOn(c, of.key(), number)
		if err != nil {
			return nil, 0, err
		}
		if parts = graph.Parts(of.nodes, of.directed, edges); len(parts) == 1 {
			return edges, number, nil
		}
	}
	if of.random {
		return nil, 0, of.apart(fmt.Sprintf("none of %d draws is connected, and the last has", tries), parts)
	}
	return nil, 0, of.apart("it has", parts)
}

// awaitConnection refuses a film whose first frames, taken together, stay apart for as long
// as it is reasonable to look. Otherwise it sets the film's patience.
func (f *film) awaitConnection(ctx context.Context, of subject) error {
	var union []graph.Edge
	var parts []int
	frames, distinct, c := of.tries(64, 10_000), 0, newCanvas()
	for seen := 1; seen <= frames; seen++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		edges, err := f.edges(c, int64(seen-1))
		if err != nil {
			return err
		}
		union = append(union, edges...)
		if seen&(seen-1) == 0 || seen == frames {
			if parts = graph.Parts(of.nodes, of.directed, union); len(parts) == 1 {
				f.patience = 2 * float64(seen)
				return nil
			}
		}
		if len(union) > 4*(distinct+of.nodes) {
			union = graph.Simplify(union, of.directed)
			distinct = len(union)
		}
	}
	return of.apart(fmt.Sprintf("its first %d graphs together have", frames), parts)
}

// apart is the refusal of a network that falls into parts of these sizes.
func (s subject) apart(lead string, parts []int) error {
	const most = 8
	var sizes []string
	for _, size := range parts[:min(len(parts), most)] {
		sizes = append(sizes, strconv.Itoa(size))
	}
	last := len(sizes) - 1
	list := strings.Join(sizes[:last], ", ") + " and " + sizes[last] + " nodes"
	if len(parts) > most {
		list = "the largest of " + list
	} else {
		list = "of " + list
	}
	noun, advice := "parts", s.denser
	if advice == "" {
		advice = "link the parts, or keep only one"
	}
	if s.directed {
		noun, advice = "strongly connected parts", advice+", or drop --directed"
	}
	return usage.Errorf("%s never connects: %s %d %s, %s; %s", s.name, lead, len(parts), noun, list, advice)
}
