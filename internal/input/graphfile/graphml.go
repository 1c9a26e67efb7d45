package graphfile

import (
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/text"
)

func readGraphML(b *builder) error {
	decoder := xml.NewDecoder(strings.NewReader(b.file.Content))
	decoder.Entity = xml.HTMLEntity
	// Whatever the declaration says, the text layer has already made it UTF-8.
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	g := graphML{roster: newRoster(b)}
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
		case xml.EndElement:
			g.open = g.open[:len(g.open)-1]
		}
	}
}

type graphML struct {
	roster
	open   []xmlScope
	graphs int
}

type xmlScope struct {
	structure bool // false within <data> and the like, whose elements may have any name
	oneWay    bool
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
	scope := g.open[depth-1]
	switch {
	case !scope.structure:
	case name == "graph":
		if depth == 1 {
			if g.graphs++; g.graphs > 1 {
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
	case name == "hyperedge":
		err = g.file.Errorf(line, "a hyperedge is no link between two nodes: write it as edges")
	default:
		scope.structure = false
	}
	g.open = append(g.open, scope)
	return err
}
