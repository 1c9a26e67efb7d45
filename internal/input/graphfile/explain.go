package graphfile

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/text"
)

// explain refuses to take two columns for the edges where that leaves the rest of the file
// unexplained. Weights and attributes explain themselves; more nodes do not.
func (e *edgeList) explain() error {
	rows, at := e.body, e.at
	const oneEach = `write one edge on each line, as "i j"`
	refuse := func(looks, advice string, flag columns) error {
		if advice == "" {
			return e.file.Errorf(rows[0].Line, "%s: %s", looks, e.wayOut(flag))
		} else if e.wanted == Delays {
			return e.file.Errorf(rows[0].Line, `%s: write a square matrix, or "i j delay" on each line`, looks)
		}
		return e.file.Errorf(rows[0].Line, "%s: %s, or if those columns are the edges give --graph-columns %s", looks, advice, flag)
	}
	least, most := widths(rows)
	third := at.width()
	numbered := every(rows, at.i, text.IsNumber) && every(rows, at.j, text.IsNumber)
	switch word := noNodes(rows, at); {
	case len(rows) == 1 && (strings.HasSuffix(rows[0].Cells[0], ":") || most > 2 && isName(cell(rows[0], 2)) && !e.arrows && !numbered):
		return e.file.Errorf(rows[0].Line, "%s looks like a message or a list on one line, not a network: if it was downloaded fetch it again, or else %s", quoteRow(rows[0]), oneEach)
	case e.hasNodeSection():
		return e.file.Errorf(rows[0].Line, "this looks like Trivial Graph Format, with the nodes above a line of # and the edges below: keep only the edges")
	case e.listsNeighbours():
		return refuse("this looks like an adjacency list, with a node and its neighbours on each line", oneEach, at)
	case len(e.header) == 2 && text.HeadsRowNames(e.header[0]):
		return refuse("besides the row names there is only one column", oneEach, at)
	case most <= third || least < third || e.arrows:
		return nil
	case word != "":
		return refuse("a column of nodes holds only "+word, "", likeliestNodes(rows, none))
	case e.header == nil && e.separator == text.Blanks && e.hasSplitNames():
		return refuse("names seem to have blanks in them, or lines more than two nodes", "put such names in quotes, or commas between the columns", at)
	case numbered && e.isBlock():
		return refuse(fmt.Sprintf("this looks like a matrix that is damaged or not square, with %d cells on a line", most), "give each node a row and a column, or "+oneEach, at)
	case !alike(rows, at.j, third) && !alike(rows, at.i, third):
		return nil
	}
	for _, other := range []columns{nodesAt(at.j, third), nodesAt(at.i, third)} {
		if !alike(rows, other.i, other.j) || loops(rows, other.i, other.j) > 0 {
			continue
		}
		joined, looped := connects(rows, other.i, other.j), loops(rows, at.i, at.j) > 0
		if other.i == at.j && counts(rows, at.i) && len(rows) > 2 && !repeats(rows, at.j, third) && (looped || joined && !follows(rows, at.i, at.j)) && e.wanted == NoValues {
			return refuse(fmt.Sprintf("column %d could number the rows, or hold nodes", at.i+1), "", other)
		}
		own := overlap(rows, at.i, at.j)
		if joined && overlap(rows, other.i, other.j) > own && e.wanted == NoValues && (looped && repeats(rows, at.i, at.j) || own == 0 && !consecutive(distinct(rows, at.i), distinct(rows, at.j))) {
			return refuse(fmt.Sprintf("columns %d and %d look more like nodes than %d and %d do, as in timed contacts, which --contacts reads", other.i+1, other.j+1, at.i+1, at.j+1), "", other)
		}
	}
	return nil
}

// wayOut says how to name the columns. A file of delays has no flag for that.
func (e *edgeList) wayOut(likely columns) string {
	if e.wanted == Delays {
		return "add a header that names the columns i, j and delay, each once"
	}
	return "say which columns to read, as with --graph-columns " + likely.String()
}

// hasNodeSection reports whether a line of # parts a list of nodes from edges between them.
func (e *edgeList) hasNodeSection() bool {
	at := strings.Index(e.file.Content, "\n#\n")
	if at < 0 {
		return false
	}
	line := e.file.LineAt(at + 1)
	cut := slices.IndexFunc(e.body, func(r text.Row) bool { return r.Line > line })
	if cut < 2 {
		return false
	}
	ids := distinct(e.body[:cut], 0)
	known := func(name string) bool { return ids[name] }
	return len(ids) == cut && every(e.body[cut:], 0, known) && every(e.body[cut:], 1, known) &&
		!slices.ContainsFunc(e.body[:cut], func(r text.Row) bool { return ids[cell(r, 1)] && cell(r, 1) != cell(r, 0) })
}

// listsNeighbours reports whether each node has one line, and all that follows it there are nodes.
func (e *edgeList) listsNeighbours() bool {
	rows := e.body
	least, most := widths(rows)
	if every(rows, 0, func(c string) bool { return strings.HasSuffix(c, ":") }) {
		return true
	}
	// NetworkX dates its adjacency lists. In the multiline kind each neighbour has a line, with braces.
	dated := slices.ContainsFunc(e.commentsAbove(rows[0].Line), func(c []string) bool { return len(c) > 0 && c[0] == "GMT" })
	if slices.ContainsFunc(rows, func(r text.Row) bool {
		return cell(r, 1) == "{}" || dated && strings.HasSuffix(r.Cells[len(r.Cells)-1], "}")
	}) {
		return true
	}
	heads := distinct(rows, 0)
	if most < 3 || len(heads) < len(rows) || e.header != nil || e.arrows {
		return false
	}
	links, nodes := map[[2]string]bool{}, distinct(rows, 0, 1)
	for _, row := range rows {
		for _, name := range row.Filled()[1:] {
			link := [2]string{row.Cells[0], name}
			if links[link] || name == row.Cells[0] || isWhole(name) != isWhole(row.Cells[0]) || e.whole && !nodes[name] && (least == most || !isWhole(name) || most < 4) {
				return false
			}
			links[link] = true
		}
	}
	// Lines of one length could be edges with weights, unless each link stands at both its ends.
	if least < most || dated {
		return true
	}
	for link := range links {
		if heads[link[1]] && !links[[2]string{link[1], link[0]}] || e.whole && !heads[link[1]] {
			return false
		}
	}
	return true
}

// hasSplitNames reports whether words after the nodes are the rest of their names, or more nodes.
func (e *edgeList) hasSplitNames() bool {
	if every(e.body, e.at.i, text.IsNumber) && every(e.body, e.at.j, text.IsNumber) {
		return false
	}
	nodes, third := distinct(e.body, e.at.i, e.at.j), e.at.width()
	least, most := widths(e.body)
	return slices.ContainsFunc(e.body, func(r text.Row) bool {
		rest := r.Filled()[third:]
		uneven := least < most && (isName(cell(r, third)) || least > third)
		lateBraces := slices.IndexFunc(rest, func(c string) bool { return strings.HasPrefix(c, "{") }) > 0
		return uneven || lateBraces || slices.ContainsFunc(rest, func(c string) bool { return nodes[c] && (isName(c) || len(rest) > 1) })
	})
}

// isBlock reports whether numbered rows make more sense as part of a matrix than as edges.
func (e *edgeList) isBlock() bool {
	rows := slices.Clone(e.body)
	for k := range rows {
		rows[k].Cells = rows[k].Cells[e.at.i:]
	}
	_, most := widths(rows)
	small := func(c string) bool {
		v, _ := text.Number(c)
		return math.Abs(v) <= 1
	}
	last := rows[len(rows)-1].Filled()
	switch {
	case slices.ContainsFunc(last, func(c string) bool { return !text.IsNumber(c) }):
		return false
	case most > max(len(rows), 3):
		return most > 5 || every(rows, 2, isWhole) && every(rows, 3, isWhole)
	case most > 3:
		hollow := most > 4
		for k, row := range rows[:most] {
			v, _ := text.Number(cell(row, k))
			hollow = hollow && v == 0
		}
		return hollow || every(rows, 0, small) && every(rows, 1, small)
	}
	return (len(rows) == 2 || every(rows, 0, small) && every(rows, 1, small)) && loops(rows, 0, 1) > 0 && every(rows, 2, isWhole) && e.wanted == NoValues
}
