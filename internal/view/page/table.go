package page

import (
	"slices"

	"github.com/gossiplab/gossiplab/internal/view/figure"
)

// A table is the cells of a figure's CSV file, under their headings. A cell is a text or a number.
type table [][]any

// tableOf returns the numbers that a static figure shows.
func tableOf(f figure.Figure) table {
	switch f := f.(type) {
	case figure.Grid:
		var all table
		for i, panel := range f.Panels {
			all = append(all, tableOf(panel)[min(i, 1):]...)
		}
		return all
	case figure.Lines:
		return linesTable(f)
	case figure.Intervals:
		return intervalsTable(f)
	case figure.Heat:
		return heatTable(f)
	case figure.Networks:
		return networksTable(f)
	case figure.Timeline:
		return timelineTable(f)
	}
	return table{{}}
}

// number is a cell that need not be finite. The script takes a number in an array for one, and any other cell for text.
func number(v float64) [1]string { return [1]string{string(appendNumber(nil, v))} }

func linesTable(l figure.Lines) table {
	t := table{{"panel", "series", l.X.PlainLabel(), l.Y.PlainLabel(), "low", "high"}}
	for _, s := range l.Series {
		for i, p := range s.Points {
			row := []any{l.Title, s.Label, number(p.X), number(p.Y), "", ""}
			if i < len(s.Low) && s.Low[i].X == p.X {
				row[4], row[5] = number(s.Low[i].Y), number(s.High[i].Y)
			}
			t = append(t, row)
		}
	}
	return t
}

func intervalsTable(v figure.Intervals) table {
	t := table{{"panel", "series", v.X.Label, v.Y.PlainLabel(), "low", "high"}}
	for _, s := range v.Series {
		for i, e := range s.Estimates {
			t = append(t, []any{v.Title, s.Label, v.X.Values[i], number(e.Mid), number(e.Low), number(e.High)})
		}
	}
	return t
}

func heatTable(h figure.Heat) table {
	t := table{{"panel", h.X.Label, h.Y.Label, h.Scale.PlainLabel(), "note"}}
	for y, tiles := range h.Tiles {
		for x, tile := range tiles {
			t = append(t, []any{h.Title, h.X.Values[x], h.Y.Values[y], number(tile.Value), tile.Note})
		}
	}
	return t
}

// networksTable has the nodes' values if they are shaded, and otherwise the links.
func networksTable(all figure.Networks) table {
	if len(all) > 0 && all[0].Values != nil {
		t := table{{"panel", "node", all[0].Scale.PlainLabel()}}
		for _, n := range all {
			for node, value := range n.Values {
				t = append(t, []any{n.Caption, number(float64(node)), number(value)})
			}
		}
		return t
	}
	t := table{{"panel", "from", "to"}}
	for _, n := range all {
		for _, edge := range slices.Concat(n.Edges, n.Fresh) {
			t = append(t, []any{n.Caption, number(float64(edge[0])), number(float64(edge[1]))})
		}
	}
	return t
}

func timelineTable(l figure.Timeline) table {
	t := table{{"node", "activity", "from: " + l.X.Label, "to: " + l.X.Label, "for node"}}
	for _, lane := range l.Lanes {
		for _, bar := range lane.Bars {
			t = append(t, []any{lane.Label, l.Kinds[bar.Kind].Label, number(bar.From), number(bar.To), bar.Text})
		}
	}
	return t
}
