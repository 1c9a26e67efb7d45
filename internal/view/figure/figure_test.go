package figure

import (
	"bytes"
	"encoding/xml"
	"flag"
	"fmt"
	"io"
	"math"
	"os/exec"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/recorder"
	"pgregory.net/rapid"

	"github.com/gossiplab/gossiplab/internal/testkit/outside"
)

func TestMain(m *testing.M) {
	flag.Set("rapid.seed", "1")
	flag.Set("rapid.nofailfile", "true")
	m.Run()
}

type failer interface{ Fatalf(string, ...any) }

// texts returns what the SVG says, and fails if it is not sound XML.
func texts(t failer, f Figure) (said []string) {
	for decoder := xml.NewDecoder(bytes.NewReader(SVG(f))); ; {
		token, err := decoder.Token()
		if err == io.EOF {
			return said
		} else if err != nil {
			t.Fatalf("%v", err)
		}
		if data, ok := token.(xml.CharData); ok && len(bytes.TrimSpace(data)) > 0 {
			said = append(said, string(data))
		}
	}
}

func record(f Figure) (*recorder.Canvas, vg.Rectangle) {
	var r recorder.Canvas
	width, height := f.size(typesetter{})
	c := draw.NewCanvas(&r, width, height)
	f.draw(c, typesetter{})
	return &r, c.Rectangle
}

func logPlot(series ...Series) Lines {
	return Lines{Y: Axis{Label: "Gap", Formula: "f(x\u0304)", Log: true, Floor: 1e-16, FloorLabel: "floor"}, Series: series, Empty: "nothing"}
}

func curve(label string, values ...float64) Series {
	s := Series{Label: label}
	for i, v := range values {
		s.Points = append(s.Points, Point{float64(i), v})
	}
	return s
}

// TestTheSVGsPathIsWithinAHairOfTheLine reads the path back, and measures how far each given point is from it.
func TestTheSVGsPathIsWithinAHairOfTheLine(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var path vg.Path
		wobble := rapid.SampledFrom([]float64{0, 0.01, 0.1, 50}).Draw(t, "wobble")
		for i, off := range rapid.SliceOfN(rapid.Float64Range(-1, 1), 2, 80).Draw(t, "offsets") {
			path.Line(vg.Point{X: vg.Length(i) / 3, Y: vg.Length(float64(i*i)/500 + wobble*off)})
		}
		path[0].Type = vg.MoveComp
		data := string((&svgCanvas{height: 100}).pathData(path))
		numbers := regexp.MustCompile(`-?[\d.]+`).FindAllString(data, -1)
		var x, y float64
		var xs, ys []float64
		for pair := range slices.Chunk(numbers, 2) {
			dx, _ := strconv.ParseFloat(pair[0], 64)
			dy, _ := strconv.ParseFloat(pair[1], 64)
			x, y = x+dx, y+dy
			xs, ys = append(xs, x), append(ys, 100-y)
		}
		for _, step := range path {
			px, py, least := step.Pos.X.Points(), step.Pos.Y.Points(), math.Inf(1)
			for i := 1; i < len(xs); i++ {
				dx, dy := xs[i]-xs[i-1], ys[i]-ys[i-1]
				share := min(max(((px-xs[i-1])*dx+(py-ys[i-1])*dy)/(dx*dx+dy*dy), 0), 1)
				least = min(least, math.Hypot(px-xs[i-1]-share*dx, py-ys[i-1]-share*dy))
			}
			if !(least < 0.03) {
				t.Fatalf("%v is %g points from %s", step.Pos, least, data)
			}
		}
	})
}

func TestLabelsStayText(t *testing.T) {
	labels := []string{"<b>x</b>", "$x^2$", `"a" & (b\`, "Метод ε", "<text <svg x"}
	l := logPlot(curve("方法", 1), curve("\x01x^2\xff", 1))
	for _, label := range labels {
		l.Series = append(l.Series, curve(label, 1, 1e-3))
	}
	said := texts(t, l)
	for _, want := range append(labels, "方法", "[U+0001]x^2\uFFFD") {
		if !slices.Contains(said, want) {
			t.Errorf("the SVG lacks %q: %q", want, said)
		}
	}

	pdf, err := PDF(l)
	if err != nil {
		t.Fatal(err)
	}
	extract := exec.Command(outside.Program(t, "pdftotext"), "-raw", "-", "-")
	extract.Stdin = bytes.NewReader(pdf)
	out, err := extract.CombinedOutput()
	if err != nil || bytes.Contains(out, []byte("Error")) {
		t.Fatalf("pdftotext: %v\n%s", err, out)
	}
	for _, want := range append(labels, "[U+65B9][U+6CD5]", "−3") {
		if !strings.Contains(string(out), strings.TrimSpace(want)) {
			t.Errorf("the PDF lacks %q:\n%s", want, out)
		}
	}
	if again, _ := PDF(l); !bytes.Equal(pdf, again) || len(pdf) > 40_000 {
		t.Errorf("the PDF has %d bytes; want under 40,000, and the same each time", len(pdf))
	}
}

func TestAnyValuesStayOnThePaper(t *testing.T) {
	value := rapid.OneOf(rapid.Float64(), rapid.SampledFrom([]float64{0, -1e-17, 1, 5e-324, 1e300, math.MaxFloat64, math.Inf(1), math.Inf(-1), math.NaN()}))
	rapid.Check(t, func(t *rapid.T) {
		l := Lines{
			X:     Axis{Log: rapid.Bool().Draw(t, "log x"), Whole: rapid.Bool().Draw(t, "whole")},
			Y:     Axis{Log: rapid.Bool().Draw(t, "log y"), Floor: rapid.SampledFrom([]float64{0, 1e-16}).Draw(t, "floor")},
			Rules: []Rule{{value.Draw(t, "rule"), "rule"}},
		}
		for i := range rapid.IntRange(0, 3).Draw(t, "series") {
			s := Series{Label: rapid.String().Draw(t, "label"), Style: Nth(i), Runaway: rapid.Bool().Draw(t, "runaway")}
			for range rapid.IntRange(0, 4).Draw(t, "points") {
				s.Points = append(s.Points, Point{value.Draw(t, "x"), value.Draw(t, "y")})
			}
			l.Series = append(l.Series, s)
		}
		texts(t, l)
		r, paper := record(l)
		for _, action := range r.Actions {
			if stroke, ok := action.(*recorder.Stroke); ok {
				for _, step := range stroke.Path {
					if p := step.Pos; !(0 <= p.X && p.X <= paper.Max.X && 0 <= p.Y && p.Y <= paper.Max.Y) {
						t.Fatalf("a line reaches %v, off %v", p, paper)
					}
				}
			}
		}
	})
}

func TestARunawayLeavesTheAxesToTheOthers(t *testing.T) {
	wild := curve("wild", 1, 1e5, 1e100, 1e300, math.Inf(1), math.NaN())
	wild.Runaway = true
	x, y := logPlot(curve("good", 1, 1e-4, 1e-8), wild).extents()
	if x != (extent{0, 2}) || math.Abs(y.low+8) > 1e-9 || y.high < 0 || y.high > 2 {
		t.Errorf("x %v and y %v, want 0 to 2 and 1e-8 to at most 1e2", x, y)
	}
	if _, y := logPlot(wild).extents(); math.Abs(y.high-300) > 1e-9 {
		t.Errorf("alone it reaches 1e%v, want 1e300", y.high)
	}
}

func TestTheFloorAndEmptinessAreSaidOnlyWhenTrue(t *testing.T) {
	for _, c := range []struct {
		values         []float64
		floor, nothing bool
	}{{[]float64{1, 1e-15}, false, false}, {[]float64{1, 0}, true, false}, {[]float64{-3e-17}, true, false}, {nil, false, true}} {
		said := texts(t, logPlot(curve("a", c.values...)))
		if slices.Contains(said, "floor") != c.floor || slices.Contains(said, "nothing") != c.nothing {
			t.Errorf("%v: says %q", c.values, said)
		}
	}
}

// The marker of a lone point must be level with the tick that bears its value.
func TestAPointIsDrawnAtItsTicks(t *testing.T) {
	r, _ := record(logPlot(Series{Points: []Point{{0, 1}}, Style: Nth(1)}, Series{Points: []Point{{40, 1e-3}}, Style: Nth(2)}, Series{Points: []Point{{100, 1e-6}}, Style: Nth(3)}))
	labels := map[string]vg.Point{}
	var triangle vg.Point
	for _, action := range r.Actions {
		switch a := action.(type) {
		case *recorder.FillString:
			labels[a.String] = a.Point.Add(vg.Point{X: advance(face(a.Size, 0), a.String) / 2})
		case *recorder.Fill:
			if len(a.Path) == 4 && triangle == (vg.Point{}) {
				triangle = a.Path[0].Pos.Add(a.Path[1].Pos).Add(a.Path[2].Pos).Scale(1. / 3)
			}
		}
	}
	decade := labels["−2"].Y - labels["−3"].Y
	if math.Abs(float64(triangle.X-labels["40"].X)) > 0.01 || math.Abs(float64((triangle.Y-labels["−3"].Y)/decade)) > 0.05 {
		t.Errorf("the marker is at %v, and the labels at %v", triangle, labels)
	}
}

func TestTickLabels(t *testing.T) {
	for high, want := range map[float64]string{
		0: "0 0.2 0.4 0.6 0.8 1", 0.38: "0 0.1 0.2 0.3", 5000: "0 1000 2000 3000 4000 5000",
		1e6: "0 2×10^5 4×10^5 6×10^5 8×10^5 1×10^6", 1.6e-4: "0 5×10^−5 1×10^−4 1.5×10^−4",
	} {
		var got []string
		_, ticks := linearTicks(extent{0, high}, 7, false)
		for _, tick := range ticks {
			got = append(got, strings.TrimPrefix(tick.Label, formulaMark))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("to %v: %q, want %s", high, got, want)
		}
	}
}

func TestANarrowRangeOfALogAxisIsKept(t *testing.T) {
	for ends, want := range map[[2]float64]string{
		{0.153, 0.262}: "0.16 0.18 0.2 0.22 0.24 0.26", {0.15, 6}: "0.2 0.5 1 2 5", {2e-7, 3e-6}: "2×10^−7 5×10^−7 1×10^−6 2×10^−6",
	} {
		axis := plot.New().Y
		Axis{Log: true, From: ends[0], To: ends[1]}.setUp(&axis, typesetter{}, extent{-9, 9}, 7)
		var got []string
		for _, tick := range axis.Tick.Marker.Ticks(0, 0) {
			got = append(got, strings.TrimPrefix(tick.Label, formulaMark))
		}
		if strings.Join(got, " ") != want || math.Abs(axis.Min-math.Log10(ends[0]))+math.Abs(axis.Max-math.Log10(ends[1])) > 1e-9 {
			t.Errorf("%v runs from 10^%g to 10^%g, with the ticks %q", ends, axis.Min, axis.Max, got)
		}
	}
}

func TestThirtyStylesDifferWithoutColour(t *testing.T) {
	seen := map[string]int{}
	for s := range 30 {
		r, _ := record(Nth(s))
		var look string
		for _, action := range r.Actions {
			switch action.(type) {
			case *recorder.SetLineDash, *recorder.Stroke:
				look += action.Call()
			}
		}
		if other, ok := seen[look]; ok {
			t.Errorf("styles %d and %d look alike", other, s)
		}
		seen[look] = s
	}
}

func TestLegendsFitAndKeepBothEndsOfALabel(t *testing.T) {
	for _, length := range []int{1, 10, 30, 100, 5000} {
		var series []Series
		for i := range 12 {
			series = append(series, Series{Label: "A" + strings.Repeat("w", length) + fmt.Sprint(i%10)})
		}
		l := newLegend(typesetter{}, series, Column)
		lines := l.entries[7].lines
		if l.width() > Column || len(lines) > legendMaxWrap || lines[0][0] != 'A' || !strings.HasSuffix(lines[len(lines)-1], "7") {
			t.Errorf("labels of %d: %v wide, in lines %q", length, l.width(), lines)
		}
	}
	style := typesetter{}.style(tickSize, text.XLeft, text.YTop)
	if got := wrap(style, "daccgd:rounds=5,batch=10", style.Width("daccgd:rounds=5,batch")); !slices.Equal(got, []string{"daccgd:rounds=5,", "batch=10"}) {
		t.Errorf("wrapped as %q, want a break at the comma", got)
	}
}

func TestLayoutUnfoldsAGrid(t *testing.T) {
	const side = 5
	var edges [][2]int
	for i := range side * side {
		if i%side > 0 {
			edges = append(edges, [2]int{i - 1, i})
		}
		if i >= side {
			edges = append(edges, [2]int{i - side, i})
		}
	}
	nodes := Layout(side*side, edges)
	var longestEdge, nearestOthers float64 = 0, 1
	for j, q := range nodes {
		for i, p := range nodes[:j] {
			d := math.Hypot(p.X-q.X, p.Y-q.Y)
			if slices.Contains(edges, [2]int{i, j}) {
				longestEdge = max(longestEdge, d)
			} else {
				nearestOthers = min(nearestOthers, d)
			}
		}
	}
	if !(longestEdge < nearestOthers) {
		t.Errorf("neighbours are up to %v apart, and others as little as %v", longestEdge, nearestOthers)
	}
	if !reflect.DeepEqual(nodes, Layout(side*side, edges)) || !reflect.DeepEqual(Layout(30, edges), Circle(30)) {
		t.Error("want the same layout each time, and the circle for a graph in pieces")
	}
}

// Only the first panel has tick labels, so the others are read against it.
func TestPanelsOfARowAreLevel(t *testing.T) {
	panel := logPlot(curve("a", 1, 1e-3, 1e-10))
	panel.Y.Label = "A label that is longer than a small panel is tall"
	canvas, _ := record(Grid{Panels: []Panel{panel, panel, panel, panel}, Columns: 4})
	var frames []vg.Path
	for _, action := range canvas.Actions {
		if s, ok := action.(*recorder.Stroke); ok && len(s.Path) == 5 && s.Path[2].Pos.Y-s.Path[0].Pos.Y > 30 {
			frames = append(frames, s.Path)
		}
	}
	if len(frames) != 4 {
		t.Fatalf("%d frames", len(frames))
	}
	for _, f := range frames {
		if math.Abs(float64(f[0].Pos.Y-frames[0][0].Pos.Y))+math.Abs(float64(f[2].Pos.Y-frames[0][2].Pos.Y)) > 0.1 {
			t.Errorf("%v is not level with %v", f, frames[0])
		}
	}
}
