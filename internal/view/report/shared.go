package report

import (
	"bytes"
	"html/template"

	"github.com/gossiplab/gossiplab/internal/store/record"
)

// These let a sweep's report look and read like a run's.

// Frame returns a page of the given sections.
func Frame(title string, sections template.HTML) ([]byte, error) {
	var whole bytes.Buffer
	err := templates().ExecuteTemplate(&whole, "frame", struct {
		page
		Sections template.HTML
	}{page{Title: title}, sections})
	return whole.Bytes(), err
}

// Short writes v to three significant digits.
func Short(v float64) string { return short(v) }

// Counted writes text such as "1 run" or "1,200 runs".
func Counted(n int, noun string) string { return counted(n, noun) }

// Floor returns the least gap that means anything, for a run whose objective began at start.
func Floor(p record.Problem, start float64) float64 {
	return precisionFloor(p, []*method{{curve: &curve{first: record.Row{Objective: start}}}})
}
