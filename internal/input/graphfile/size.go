package graphfile

import "strconv"

// A survey counts what all the rows from some line on hold.
type survey struct {
	names              map[string]bool
	rows, loops, cells int
	ascending          bool // every row has the lesser number first
}

func (l *listing) survey(from int, at columns) survey {
	s := survey{names: map[string]bool{}, ascending: true}
	for row, err := range l.From(from) {
		if err != nil || len(s.names) > MaxNodes {
			break // and is refused when the rows are read
		}
		ends := [2]string{row.Cell(at.i), row.Cell(at.j)}
		var numbers [2]int
		for k, name := range ends {
			if v, ok := wholeNumber(name); ok {
				numbers[k], ends[k] = v, strconv.Itoa(v)
			}
			s.names[ends[k]] = true
		}
		s.rows, s.cells = s.rows+1, s.cells+len(row.Filled())
		if ends[0] == ends[1] {
			s.loops++
		}
		s.ascending = s.ascending && numbers[0] <= numbers[1]
	}
	return s
}

// skipSize passes over a first line "n", "n m" or "n n m" that counts the nodes and edges below it.
func (e *edgeList) skipSize() error {
	first := e.Body[0]
	var size []int
	for _, c := range first.Filled() {
		v, ok := wholeNumber(c)
		if size = append(size, v); !ok || v < 0 || len(size) > 3 {
			return nil
		}
	}
	n, m := size[0], size[len(size)-1]
	if e.banner.market && (len(size) != 3 || size[1] != n) {
		return e.file.Errorf(first.Line, `a network in Matrix Market form is square and in "coordinate" format: save it so, or as plain rows of numbers`)
	}
	if !e.banner.market && (e.banner.konect || e.file.Array != nil || len(e.Body) < 2 || len(size) == 3 && size[1] != n || len(size) > 1 && 2*m+1 < len(e.Body)) {
		return nil
	}
	s, rest := e.survey(first.Line+1, e.at), e.Body[1:]
	least, most := widths(rest)
	nodes, fits := len(s.names), m == s.rows || 2*m == s.rows
	switch {
	case e.banner.market && m != s.rows:
		return e.file.Errorf(first.Line, "the file declares %d entries, but has %d: it may be cut off", m, s.rows)
	case e.banner.market:
		e.counted, e.countedFrom = n, 1
		e.Begin(1, nil)
		return nil
	case len(size) == 1 && n != nodes && n != s.rows:
		return e.file.Errorf(first.Line, "%d counts neither the %d nodes nor the %d edges below it: every node needs an edge, so correct or remove the line", n, nodes, s.rows)
	case len(size) == 1:
	case len(size) == 2 && most > 2 && n == s.rows && 2*m == s.cells && e.columns == "":
		return e.file.Errorf(first.Line, `this looks like a METIS file, with a line of neighbours for each node: write one edge on each line, as "i j"`)
	case !fits || n < nodes:
		return nil
	case n > nodes && len(size) == 2 && s.names[strconv.Itoa(m)] && n != m && least <= 2:
		return nil
	case n > nodes:
		e.counted = n
		if !s.names["0"] {
			e.countedFrom = 1
		}
	case len(size) == 2 && n != m && least <= 2 && s.names[strconv.Itoa(m)] && (m != s.rows || !s.ascending || s.rows == 1):
		if e.columns != "" || m != s.rows || s.rows == 1 {
			return nil
		}
		return e.file.Errorf(first.Line, "%d %d could count the nodes and edges, or be an edge: begin a count with #, or give --graph-columns i=1,j=2", n, m)
	}
	e.file.Notef("line %d counts the nodes or edges below it, and was not read as an edge", first.Line)
	e.Begin(1, nil)
	return nil
}

// declareCounted adds the nodes that a count promises, so that one with no edge is not lost.
func (e *edgeList) declareCounted() error {
	for k := range e.counted {
		if err := e.declare(e.Body[0].Line, strconv.Itoa(e.countedFrom+k)); err != nil {
			return err
		}
	}
	return nil
}

// findLeft counts the first set of a bipartite KONECT file, where both sets are numbered from 1.
func (l *listing) findLeft() error {
	if !l.banner.says("bip") {
		return nil
	}
	left, right := 0, MaxNodes // the greatest number of one set, and the least of the other
	for row, err := range l.Rows() {
		i, ok := wholeNumber(row.Cell(l.at.i))
		j, too := wholeNumber(row.Cell(l.at.j))
		if err != nil || !ok || !too {
			return err // names tell the sets apart themselves
		}
		left, right = max(left, i), min(right, j)
	}
	if right <= left {
		l.left = left + max(0, 1-right)
		l.file.Notef("by its banner the graph is bipartite, so %d was added to the numbers in column %d", l.left, l.at.j+1)
	}
	return nil
}
