package report

import (
	_ "embed"
	"fmt"
	"html/template"
	"math"
	"strings"
	"sync"

	"github.com/gossiplab/gossiplab/internal/view/page"
)

//go:embed run.html
var runTemplate string

// templates are parsed when first needed, so that a command with no report pays nothing.
var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{
		"short":   Short,
		"count":   grouped[int],
		"count64": grouped[int64],
		"bytes":   byteSize,
		"percent": percent,
		"isNaN":   math.IsNaN,
		"share":   func(part, whole int64) string { return percent(float64(part) / float64(max(whole, 1))) },
		"ratio":   func(a, b float64) float64 { return a / b },
		// Package figure escapes all text in what it draws.
		"svg": func(d drawing) template.HTML { return template.HTML(d.svg()) },
		"figure": func(d drawing) template.HTML {
			return page.Figure{Name: d.Name, Caption: d.Caption, Drawing: d.figure, SVG: d.svg()}.HTML()
		},
	}).Parse(runTemplate))
})

func (v *view) page() (page.Page, error) {
	var sections strings.Builder
	err := templates().ExecuteTemplate(&sections, "run", v)
	return page.Page{Title: v.Problem.Data, Sections: template.HTML(sections.String()), Progress: v.progress(), Resumable: v.Resumable}, err
}

// progress is what stays in view on a live page.
func (v *view) progress() string {
	text := fmt.Sprintf("%d of %s ended", len(where(v.Methods, (*method).complete)), Counted(len(v.Methods), "method"))
	if methods := v.withStatus(running); len(methods) > 0 {
		text += fmt.Sprintf("; %s is at iteration %s", methods[0].Label, grouped(methods[0].Last.Iteration))
	}
	return text
}
