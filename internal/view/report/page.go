package report

import (
	"bytes"
	"embed"
	"html/template"
	"math"
	"sync"
)

//go:embed page
var pageFiles embed.FS

// templates are parsed when first needed, so that a command with no report pays nothing.
var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{
		"short":   short,
		"count":   grouped[int],
		"count64": grouped[int64],
		"bytes":   byteSize,
		"percent": percent,
		"isNaN":   math.IsNaN,
		"share":   func(part, whole int64) string { return percent(float64(part) / float64(max(whole, 1))) },
		"ratio":   func(a, b float64) float64 { return a / b },
		// Package figure escapes all text in what it draws.
		"svg":    func(d drawing) template.HTML { return template.HTML(d.svg()) },
		"style":  func() template.CSS { return template.CSS(pageFile("style.css")) },
		"script": func() template.JS { return template.JS(pageFile("update.js")) },
	}).ParseFS(pageFiles, "page/*.html"))
})

func pageFile(name string) []byte {
	data, _ := pageFiles.ReadFile("page/" + name)
	return data
}

// A page is one file that needs no other: the shared frame and style around any body.
type page struct {
	Title    string
	Body     string // the name of a template in page/, which makes a series of sections
	Data     any    // for that template
	Updating bool   // whether the browser is to keep asking for a newer one
}

func (p page) html() ([]byte, error) {
	var body, whole bytes.Buffer
	if err := templates().ExecuteTemplate(&body, p.Body, p.Data); err != nil {
		return nil, err
	}
	err := templates().ExecuteTemplate(&whole, "frame", struct {
		page
		Sections template.HTML
	}{p, template.HTML(body.String())})
	return whole.Bytes(), err
}
