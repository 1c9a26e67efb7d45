package graphfile

import (
	"html"
	"slices"
	"strings"
	"unicode"

	"github.com/gossiplab/gossiplab/internal/input/text"
)

// GML is nested lists of "key value" pairs, where a value is a word, a string or a [list].
type gml struct {
	roster
	rest string
	line int
}

func readGML(b *builder) error {
	g := &gml{roster: newRoster(b), rest: b.file.Content, line: 1}
	graphs := 0
	err := g.list(0, func(key, value string) error {
		if !strings.EqualFold(key, "graph") || value != "[" {
			g.describe(key, strings.TrimPrefix(value, `"`))
			return g.skip(1, value)
		}
		graphs++
		if graphs > 1 {
			return g.secondGraph(g.line)
		}
		return g.graph()
	})
	if err == nil {
		err = g.check()
	}
	if err == nil {
		g.useNumericLabels()
	}
	return err
}

// token returns "" at the end of the text. A string keeps its opening quote, so that it is
// never taken for a bracket.
func (g *gml) token() (string, error) {
	for {
		trimmed := strings.TrimLeftFunc(g.rest, unicode.IsSpace)
		g.take(len(g.rest) - len(trimmed))
		if !strings.HasPrefix(g.rest, "#") {
			break
		}
		comment, _, _ := strings.Cut(g.rest, "\n")
		g.take(len(comment))
	}
	if strings.HasPrefix(g.rest, `"`) {
		inside, _, closed := strings.Cut(g.rest[1:], `"`)
		if !closed {
			return "", g.file.Errorf(g.line, "a quote is opened and never closed: the GML is damaged or cut off")
		}
		return g.take(len(inside) + 2)[:len(inside)+1], nil
	}
	end := strings.IndexFunc(g.rest, func(r rune) bool { return unicode.IsSpace(r) || r == '[' || r == ']' || r == '"' })
	if end < 0 {
		return g.take(len(g.rest)), nil
	}
	return g.take(max(end, 1)), nil
}

func (g *gml) take(n int) (taken string) {
	taken, g.rest = g.rest[:n], g.rest[n:]
	g.line += strings.Count(taken, "\n")
	return taken
}

// list visits the pairs up to the closing bracket, or at depth 0 the end of the text. Where
// the value is "[", visit must consume that list.
func (g *gml) list(depth int, visit func(key, value string) error) error {
	if depth > MaxNesting {
		return g.tooDeep(g.line)
	}
	for opened := g.line; ; {
		key, err := g.token()
		switch {
		case err != nil:
			return err
		case key == "" && depth == 0, key == "]" && depth > 0:
			return nil
		case key == "":
			return g.file.Errorf(opened, "a [ is never closed: the GML is damaged or cut off")
		case strings.ContainsAny(key[:1], `[]"0123456789+-.`):
			return g.file.Errorf(g.line, "%s stands where GML has a key: check the brackets and quotes before it", text.Quote(key))
		}
		value, err := g.token()
		if err == nil && (value == "" || value == "]") {
			err = g.file.Errorf(g.line, "the key %s has no value: the GML is damaged or cut off", text.Quote(key))
		}
		if err == nil {
			err = visit(key, value)
		}
		if err != nil {
			return err
		}
	}
}

func (g *gml) skip(depth int, value string) error {
	if value != "[" {
		return nil
	}
	return g.list(depth, func(_, value string) error { return g.skip(depth+1, value) })
}

// pick reads a node's or an edge's list. It returns the values of two of its keys, and the rest.
func (g *gml) pick(keys ...string) (values [2]string, rest attributes, err error) {
	err = g.list(2, func(key, value string) error {
		i := slices.Index(keys, strings.ToLower(key))
		content := html.UnescapeString(strings.TrimPrefix(value, `"`))
		switch {
		case value == "[":
			return g.skip(3, value)
		case i < 0:
			rest.add(key, content)
		case values[i] != "":
			return g.file.Errorf(g.line, "%s is given twice in one node or edge: keep one", key)
		default:
			values[i] = content
		}
		return nil
	})
	return values, rest, err
}

func (g *gml) graph() error {
	oneWay := false
	err := g.list(1, func(key, value string) error {
		line := g.line
		switch {
		case strings.EqualFold(key, "directed") && value != "[":
			value = strings.TrimPrefix(value, `"`)
			number, _ := text.Number(value)
			oneWay = number != 0 || strings.EqualFold(value, "true")
			return nil
		case strings.EqualFold(key, "node") && value == "[":
			node, _, err := g.pick("id", "label")
			if err != nil {
				return err
			}
			g.labels[node[0]] = node[1]
			return g.declare(node[0], line)
		case strings.EqualFold(key, "edge") && value == "[":
			ends, rest, err := g.pick("source", "target")
			if err != nil {
				return err
			}
			if err := g.join(ends[0], ends[1], true, line); err != nil {
				return err
			}
			return g.weighBy(ends[0], ends[1], rest, line)
		}
		g.describe(key, strings.TrimPrefix(value, `"`))
		return g.skip(2, value)
	})
	// "directed" may come after the edges, so their way back is added only now.
	if !oneWay {
		g.oneWay, g.twoWay = false, g.oneWay
		if g.directed {
			for _, e := range g.edges {
				g.edges = append(g.edges, Edge{e.To, e.From})
			}
		}
	}
	return err
}

// useNumericLabels names nodes by their labels where these are distinct numbers. NetworkX
// puts a node's name there, and makes up the ids, so only then is a graph the same in GML
// as in its other formats.
func (g *gml) useNumericLabels() {
	labels := g.labelsOf(g.names)
	if labels != nil && !slices.Equal(labels, g.names) && !slices.ContainsFunc(labels, func(l string) bool { return !text.IsNumber(l) }) {
		g.file.Notef("nodes were named and ordered by their labels, which are all numbers, and not by their ids")
		g.names, g.labels = labels, nil
	}
}
