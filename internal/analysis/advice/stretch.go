package advice

import (
	"fmt"
	"strings"

	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/store/note"
)

// WorstStretch returns a note if some default of the method follows the network's worst stretch, and
// the value for its usual stretch would be ten times larger or smaller. worst and usual are the method's options by the
// formulas, for each of the two. m.Options may differ from worst, after a pilot.
func WorstStretch(m Method, worst, usual *spec.Spec) (n note.Note, found bool) {
	tenfold := func(a, b float64) bool { return a > 0 && b > 0 && max(a/b, b/a) >= 10 }
	advised := m.Given.Clone()
	var defaults []string
	for _, o := range spec.Options(usual) {
		value := usual.Float(o.Name)
		if m.Given.Text(o.Name) != "" || !tenfold(worst.Float(o.Name), value) || !tenfold(m.Options.Float(o.Name), value) {
			continue
		}
		defaults = append(defaults, fmt.Sprintf("%s=%s", o.Name, spec.Format(rounded(o, m.Options.Float(o.Name)))))
		advised.Resolve(o.Name, spec.Format(rounded(o, value)))
	}
	if defaults == nil {
		return n, false
	}
	advised.Resolve("label", "")
	n = note.New(note.WorstStretch, "defaults", strings.Join(defaults, ","))
	n.Algos = []string{advised.String()}
	return n, true
}

func rounded(o spec.Option, value float64) float64 {
	if o.Type == spec.Integer {
		return value
	}
	return spec.Rounded(value)
}
