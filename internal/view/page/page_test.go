package page

import (
	"bufio"
	"compress/gzip"
	"context"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html/template"
	"io/fs"
	"math"
	"net/http"
	"net/http/httptest"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/internal/view/figure"
)

func unpacked[T any](t *testing.T, element template.HTML) (value T) {
	t.Helper()
	packed := regexp.MustCompile(`data-(?:packed|csv)="([^"]*)"`).FindStringSubmatch(string(element))[1]
	text, err := gzip.NewReader(base64.NewDecoder(base64.URLEncoding, strings.NewReader(packed)))
	if err == nil {
		err = json.NewDecoder(text).Decode(&value)
	}
	if err != nil {
		t.Fatal(err)
	}
	return value
}

func TestAChartKeepsEachColumnOnce(t *testing.T) {
	points := func(scale float64) (all []figure.Point) {
		for i, y := range []float64{1.0 / 3, -2e-17, math.Inf(1)} {
			all = append(all, figure.Point{X: scale * float64(i), Y: y})
		}
		return all
	}
	element := Chart{ID: "c", Switches: []Switch{{Options: []string{"a", "none"}}, {Options: []string{"x", "y"}}}, View: func(picked []int) View {
		if picked[0] == 1 {
			return View{}
		}
		return View{Plot: figure.Lines{Series: []figure.Series{{Label: "</plot-chart><b>", Points: points([]float64{123456789, 0.5}[picked[1]])}}}}
	}}.HTML()
	data := unpacked[chartData](t, element)
	if want := []string{"0 +123456789 +123456789", "0.333333 -2e-17 Infinity", "0 0.5 1"}; !slices.Equal(data.Columns, want) {
		t.Errorf("the columns are %q", data.Columns)
	}
	if len(data.Views) != 4 || !slices.Equal(data.Views[1].Series[0].Points, []int{2, 1}) || data.Views[2] != nil || strings.Contains(string(element), "<b>") {
		t.Errorf("%+v in %s", data, element)
	}
}

func TestIntervalsAreInTheOrderOfTheirSetting(t *testing.T) {
	inf := math.Inf(1)
	plot := figure.Intervals{X: figure.Categories{Label: "drop", Values: []string{"0.5", "0.25", "0.75"}}, At: []float64{0.5, 0.25, 0.75}, Series: []figure.IntervalSeries{
		{Label: "a", Estimates: []figure.Estimate{{Low: 1.5, Mid: 2.5, High: inf, Beyond: true}, {Low: 0.1, Mid: 0.2, High: 0.3}, {Mid: math.NaN()}}},
	}}
	data := unpacked[chartData](t, Chart{View: func([]int) View { return View{Plot: plot} }}.HTML())
	s := data.Views[0].Series[0]
	var got []string
	for _, column := range slices.Concat(s.Points, s.Low[1:], s.High[1:], s.Crosses) {
		got = append(got, data.Columns[column])
	}
	if want := []string{"0.25 0.5", "0.2 2.5", "0.1 1.5", "0.3 Infinity", "0.5", "Infinity"}; !slices.Equal(got, want) {
		t.Errorf("the columns are %q", got)
	}
	rows := unpacked[[][]any](t, Figure{Drawing: figure.Grid{Panels: []figure.Panel{plot, plot}}}.HTML())
	if len(rows) != 7 || fmt.Sprint(rows[4]) != "[ a 0.5 [2.5] [1.5] [Infinity]]" {
		t.Errorf("the table is %v", rows)
	}
}

func TestEveryScriptIsInThePage(t *testing.T) {
	names, _ := fs.Glob(files, "script/*.js")
	whole := string(Page{}.HTML())
	for _, name := range names {
		if !strings.Contains(whole, contentOf(name)) {
			t.Errorf("the page lacks %s", name)
		}
	}
	if len(names) == 0 || strings.Count(whole, "</script") != 1 {
		t.Errorf("%d scripts, or one that ends the element", len(names))
	}
}

func TestAWatcherHasTheLastPageWhenEndReturns(t *testing.T) {
	live := &Live{Dir: func() string { return "out" }, Stamp: func(string) string { return "" }}
	live.Draw = func(context.Context, string, bool) (Page, error) {
		return Page{Sections: template.HTML(fmt.Sprint("ended: ", live.Ended()))}, nil
	}
	server := httptest.NewServer(live)
	defer server.Close()
	response, err := http.Get(server.URL + "/events")
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	go func() {
		live.End(t.Context(), context.Canceled)
		server.CloseClientConnections() // as the exit of the process does
	}()
	var last string
	for lines := bufio.NewReader(response.Body); err == nil && !strings.Contains(last, "doctype"); {
		last, err = lines.ReadString('\n')
	}
	if err != nil || !strings.Contains(last, "ended: true") || !strings.Contains(last, `data-state=\"interrupted\"`) {
		t.Errorf("%v: %.100s", err, last)
	}
}
