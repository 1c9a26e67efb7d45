package graphfile

import (
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/text"
)

func readGraphML(b *builder) error {
	decoder := xml.NewDecoder(strings.NewReader(b.file.Content))
	decoder.Entity = xml.HTMLEntity
	// Whatever the declaration says, the text layer has already made it UTF-8.
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	g := graphML{roster: newRoster(b), keys: map[string]string{}}
	b.result.Hint = "link the parts, or keep only one; a node that only groups others, as in yEd, must be removed"
	for {
		line, _ := decoder.InputPos()
		token, err := decoder.Token()
		if err == io.EOF {
			return g.check()
		}
		if syntax := (*xml.SyntaxError)(nil); errors.As(err, &syntax) {
			return b.file.Errorf(syntax.Line, "the GraphML is damaged or cut off (%s): export it again", text.Quote(syntax.Msg))
		}
		if err != nil {
			return b.file.Errorf(line, "the GraphML cannot be read (%s): export it again", text.Quote(err.Error()))
		}
		switch element := token.(type) {
		case xml.StartElement:
			if err := g.enter(element, line); err != nil {
				return err
			}
		case xml.CharData:
			if last := len(g.open) - 1; last >= 0 && g.open[last].name != "" {
				g.open[last].text += string(element)
			}
		case xml.EndElement:
			if err := g.leave(); err != nil {
				return err
			}
		}
	}
}

type graphML struct {
	roster
	open     []xmlScope
	graphs   int
	keys     map[string]string // the attributes' names, by their ids
	defaults attributes        // of edges
}

// An xmlScope is an element that has been opened.
type xmlScope struct {
	element    xml.StartElement
	line       int
	structure  bool // false within <data> and the like, whose elements may have any name
	oneWay     bool
	name, text string     // of the attribute whose value it holds, if any
	data       attributes // of an edge
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name && a.Name.Space == "" {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}

func (g *graphML) enter(element xml.StartElement, line int) (err error) {
	name, depth := element.Name.Local, len(g.open)
	switch {
	case depth == MaxNesting:
		return g.tooDeep(line)
	case depth == 0 && name != "graphml":
		return g.file.Errorf(line, "this is XML with the root %s, not GraphML: save the graph as an edge list, GraphML, GML or DOT", text.Quote(name))
	case depth == 0:
		g.open = append(g.open, xmlScope{structure: true})
		return nil
	}
	parent := g.open[depth-1]
	scope := xmlScope{element: element, line: line, structure: parent.structure, oneWay: parent.oneWay}
	switch {
	case name == "default" && depth == 2 && slices.Contains([]string{"edge", "all", ""}, attribute(parent.element, "for")):
		scope.name = attribute(parent.element, "attr.name")
	case !scope.structure:
	case name == "key":
		g.keys[attribute(element, "id")] = attribute(element, "attr.name")
		scope.structure = false
	case name == "data":
		scope.structure, scope.name = false, g.keys[attribute(element, "key")]
	case name == "desc" && depth < 3:
		scope.structure, scope.name = false, name
	case name == "graph":
		if depth == 1 {
			g.graphs++
			if g.graphs > 1 {
				return g.secondGraph(line)
			}
		}
		if kind := attribute(element, "edgedefault"); kind != "" {
			scope.oneWay = strings.EqualFold(kind, "directed")
		}
	case name == "node":
		err = g.declare(attribute(element, "id"), line)
	case name == "edge":
		oneWay := scope.oneWay
		if own := attribute(element, "directed"); own != "" {
			oneWay = strings.EqualFold(own, "true") || own == "1"
		}
		err = g.join(attribute(element, "source"), attribute(element, "target"), oneWay, line)
		scope.data = g.defaults.clone()
	case name == "hyperedge":
		err = g.file.Errorf(line, "a hyperedge is no link between two nodes: write it as edges")
	default:
		scope.structure = false
	}
	g.open = append(g.open, scope)
	return err
}

// leave gives an attribute to what it describes, and an edge its quantity.
func (g *graphML) leave() error {
	closed := g.open[len(g.open)-1]
	g.open = g.open[:len(g.open)-1]
	if closed.structure && closed.element.Name.Local == "edge" {
		return g.weighBy(attribute(closed.element, "source"), attribute(closed.element, "target"), closed.data, closed.line)
	}
	if closed.name == "" || strings.TrimSpace(closed.text) == "" {
		return nil
	}
	switch parent := &g.open[len(g.open)-1]; parent.element.Name.Local {
	case "key":
		g.defaults.set(closed.name, closed.text)
	case "edge":
		parent.data.set(closed.name, closed.text)
	case "node":
		if strings.EqualFold(closed.name, "label") || strings.EqualFold(closed.name, "name") {
			g.labels[attribute(parent.element, "id")] = strings.TrimSpace(closed.text)
		}
	default:
		g.describe(closed.name, closed.text)
	}
	return nil
}
