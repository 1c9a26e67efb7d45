package graphfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/gossiplab/gossiplab/internal/input/text"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
)

// order returns the final names, and the place among them of each node as first numbered.
func (b *builder) order() (names []string, place []int32) {
	type node struct {
		id    int
		value float64
		name  string
	}
	nodes, place := make([]node, len(b.names)), make([]int32, len(b.names))
	numeric := true
	for id, name := range b.names {
		value, ok := text.Number(name)
		nodes[id], place[id], numeric = node{id, value, name}, int32(id), numeric && ok
	}
	if !numeric {
		return b.names, place
	}
	for i := range nodes {
		if b.byValue {
			nodes[i].name = plainInteger(nodes[i].name, nodes[i].value)
		}
	}
	// Length and spelling order the 64-bit identifiers that a float cannot tell apart.
	slices.SortFunc(nodes, func(a, b node) int {
		return cmp.Or(cmp.Compare(a.value, b.value), cmp.Compare(len(a.name), len(b.name)), cmp.Compare(a.name, b.name), cmp.Compare(a.id, b.id))
	})
	var merged string
	for i, n := range nodes {
		if i == 0 || n.name != nodes[i-1].name {
			names = append(names, n.name)
		} else if merged == "" {
			merged = fmt.Sprintf("%s and %s", text.Quote(b.names[nodes[i-1].id]), text.Quote(b.names[n.id]))
			b.file.Notef("names such as %s are the same number, and were read as one node", merged)
		}
		place[n.id] = int32(len(names) - 1)
	}
	return names, place
}

func plainInteger(name string, value float64) string {
	if max(value, -value) < 1<<53 && value == float64(int64(value)) {
		return spec.Format(value)
	}
	return name
}

// tidy makes one name of those that differ only where no one can see it.
func tidy(name string) string {
	if utf8.RuneCountInString(name) == len(name) && !strings.Contains(name, "  ") {
		return name
	}
	return norm.NFC.String(strings.Join(strings.Fields(name), " "))
}

// checkNames looks for slips in a file that does not declare its nodes, where any slip
// makes a new node.
func (l *listing) checkNames() error {
	numbers, word, twins := 0, -1, false
	seen := map[string]string{}
	for id, name := range l.names {
		if text.IsNumber(name) {
			numbers++
			continue
		}
		if word < 0 || text.IsMissing(name) {
			word = id
		}
		key := strings.TrimRight(strings.ToLower(norm.NFKC.String(name)), ".,;")
		if other, ok := seen[key]; ok && !twins {
			if len(key) > 1 && l.columns == "" {
				return l.file.Errorf(l.lines[id], "%s and %s look like one node: %s", text.Quote(other), text.Quote(name), l.unless("spell them alike"))
			}
			twins = true
			l.file.Notef("%s and %s (line %d) are spelt differently, and were read as two nodes", text.Quote(other), text.Quote(name), l.lines[id])
		}
		seen[key] = name
	}
	switch {
	case word < 0:
		return l.checkPoints("node", l.names, l.lines)
	case numbers > 0 && (text.IsMissing(l.names[word]) || l.names[word][0] == '#'):
		return l.file.Errorf(l.lines[word], "%s stands where a node's number should: complete or remove the line", text.Quote(l.names[word]))
	case numbers > 0:
		l.file.Notef("some nodes are numbers but %s (line %d) is not, so nodes are ordered by first appearance", text.Quote(l.names[word]), l.lines[word])
	}
	return nil
}

// checkPoints refuses numbers such as 1.020 where the point may well be for thousands: no
// other number shows it to be a decimal point, and some have none or the file has semicolons.
func (l *listing) checkPoints(what string, cells []string, lines []int) error {
	doubt, suspect := -1, l.Separator == ';'
	for id, cell := range slices.Backward(cells) {
		switch {
		case !strings.Contains(cell, "."):
			suspect = suspect || l.Separator != ','
		case text.Ambiguous(cell):
			doubt = id
		default:
			return nil
		}
	}
	if doubt < 0 || !suspect {
		return nil
	}
	return l.file.Errorf(lines[doubt], "the point in the %s %s could be for decimals or for thousands: %s", what, text.Quote(cells[doubt]), markAdvice)
}
