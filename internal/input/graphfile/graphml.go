package graphfile

import (
	"cmp"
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
	g := graphML{roster: newRoster(b)}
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
			if len(g.open) > 0 && g.open[len(g.open)-1].text != nil {
				*g.open[len(g.open)-1].text += string(element)
			}
		case xml.EndElement:
			closed := g.open[len(g.open)-1]
			g.open = g.open[:len(g.open)-1]
			if closed.edge != nil {
				value := cmp.Or(strings.TrimSpace(closed.edge.value), strings.TrimSpace(g.key.fallback))
				if err := g.weigh(closed.edge.from, closed.edge.to, value, g.key.name, closed.edge.line); err != nil {
					return err
				}
			}
		}
	}
}

type graphML struct {
	roster
	open   []xmlScope
	graphs int
	key    struct { // of the quantity wanted; NetworkX has one id for each type of number
		ids            []string
		name, fallback string
	}
}

type xmlEdge struct {
	from, to, value string
	line            int
}

type xmlScope struct {
	structure bool // false within <data> and the like, whose elements may have any name
	oneWay    bool
	key       bool     // it declares the quantity wanted
	edge      *xmlEdge // if it is one whose quantity is wanted
	text      *string  // where its text is wanted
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
	scope := xmlScope{structure: parent.structure, oneWay: parent.oneWay}
	switch {
	case parent.key && name == "default":
		scope.text = &g.key.fallback
	case !scope.structure:
	case name == "key" && g.wanted != NoValues && attribute(element, "for") != "node" && g.wanted.heads(attribute(element, "attr.name")):
		if g.key.name != "" && g.key.name != attribute(element, "attr.name") {
			return g.file.Errorf(line, "both %s and %s could be the %s: keep one", text.Quote(g.key.name), text.Quote(attribute(element, "attr.name")), g.wanted)
		}
		g.key.ids, g.key.name = append(g.key.ids, attribute(element, "id")), attribute(element, "attr.name")
		scope.structure, scope.key = false, true
	case name == "data" && parent.edge != nil && slices.Contains(g.key.ids, attribute(element, "key")):
		scope.structure, scope.text = false, &parent.edge.value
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
		if g.wanted != NoValues {
			scope.edge = &xmlEdge{from: attribute(element, "source"), to: attribute(element, "target"), line: line}
		}
	case name == "hyperedge":
		err = g.file.Errorf(line, "a hyperedge is no link between two nodes: write it as edges")
	default:
		scope.structure = false
	}
	g.open = append(g.open, scope)
	return err
}
