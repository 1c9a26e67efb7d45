package graphfile

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/table"
	"github.com/gossiplab/gossiplab/internal/input/text"
)

// attributes are what GML, GraphML, DOT or NetworkX says of one edge. Their names serve as headings.
type attributes struct{ names, values []string }

func (a *attributes) add(name, value string) {
	a.names = append(a.names, name)
	a.values = append(a.values, strings.TrimSpace(value))
}

// set is add for an attribute that may have a default.
func (a *attributes) set(name, value string) {
	if k := slices.Index(a.names, name); k >= 0 {
		a.values[k] = strings.TrimSpace(value)
	} else {
		a.add(name, value)
	}
}

func (a attributes) clone() attributes {
	return attributes{slices.Clone(a.names), slices.Clone(a.values)}
}

var pythonItem = regexp.MustCompile(`['"]([^'"]*)['"]\s*:\s*(?:np\.\w+\()?['"]?([^,'"})]*)`)

func inBraces(cell string) bool { return strings.HasPrefix(cell, "{") }

// pythonAttributes reads a cell such as {'weight': 4}.
func pythonAttributes(cell string) (a attributes) {
	for _, item := range pythonItem.FindAllStringSubmatch(cell, -1) {
		a.add(item[1], item[2])
	}
	return a
}

func headsUnits(name string) bool {
	lower := strings.ToLower(name)
	return strings.Contains(lower, "unit") && table.Mentions(table.Spelt(name), "unit", "units")
}

// describe adds an attribute of the whole graph to the title, if it could give a unit.
func (b *builder) describe(name, value string) {
	if headsUnits(name) {
		b.title = append(b.title, "unit: "+value)
	} else if table.Mentions(name, "comment", "label", "name", "title", "desc", "description") {
		b.title = append(b.title, value)
	}
}

// weighBy records the quantity among an edge's attributes. It has one name throughout the file.
func (b *builder) weighBy(from, to string, a attributes, line int) (err error) {
	if b.wanted == NoValues {
		return nil
	}
	found := b.plainest(a.names, func(int) bool { return true })
	if len(found) == 0 {
		b.passedOver = a.names
		return b.weigh(from, to, "", line)
	}
	name, value := a.names[found[0]], a.values[found[0]]
	if b.attribute == "" && b.wanted == Delays {
		err = b.setUnit(name)
	}
	b.attribute = cmp.Or(b.attribute, name)
	last := a.names[found[len(found)-1]]
	if len(found) > 1 || name != b.attribute {
		return b.file.Errorf(line, "both %s and %s could be the %s: keep one", text.Quote(b.attribute), text.Quote(last), b.wanted)
	}
	if k := slices.IndexFunc(a.names, headsUnits); k >= 0 && b.wanted == Delays && !isMark(value) {
		value += a.values[k]
	}
	return cmp.Or(err, b.weigh(from, to, value, line))
}

// checkAttributes refuses a file in which no edge has a delay, or which gives their unit only after them.
func (b *builder) checkAttributes() error {
	switch {
	case b.wanted != Delays:
	case b.attribute == "" && b.passedOver != nil:
		return b.file.Errorf(0, "its edges have no delay, only %s: name that attribute delay, if it is a time", text.List(b.passedOver, text.Quote))
	case b.attribute != "":
		if unit, err := table.UnitOf(b.attribute, b.title); err != nil || unit != b.unit {
			return b.file.Errorf(0, "what it says of the delays' unit comes after the edges: move that above them")
		}
	}
	return nil
}

// labelsOf returns the nodes' labels, if all have one and no two the same.
func (b *builder) labelsOf(names []string) (labels []string) {
	seen := map[string]bool{"": true}
	for _, name := range names {
		label := tidy(b.labels[name])
		if seen[label] {
			return nil
		}
		seen[label] = true
		labels = append(labels, label)
	}
	return labels
}
