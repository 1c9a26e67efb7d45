// Package page makes the HTML that runs and sweeps share: the frame with its style and script, the
// chart, and the serving of a page that is still changing. It knows nothing of their files.
package page

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"encoding/json"
	"html/template"
	"strings"
	"sync"

	"github.com/gossiplab/gossiplab/internal/settings/shell"
	"github.com/gossiplab/gossiplab/internal/view/figure"
)

// A Page is one file that needs no other.
type Page struct {
	Title    string
	Sections template.HTML

	// These two are shown only when it is served live.
	Progress  string // a few words that stay in view
	Resumable bool   // whether "sim resume" could go on, were the process to stop
}

// HTML returns the whole file.
func (p Page) HTML() []byte { return p.framed(nil) }

func (p Page) framed(live *status) []byte {
	return []byte(fill("frame", struct {
		Page
		Live *status
	}{p, live}))
}

// A Figure is a static one, with buttons that save it.
type Figure struct {
	Name, Caption string // the name is its id in the page, and that of its files
	Drawing       figure.Figure
	SVG           []byte // of Drawing, if that has been made already
}

// HTML returns a figure element.
func (f Figure) HTML() template.HTML {
	if f.SVG == nil {
		f.SVG = figure.SVG(f.Drawing)
	}
	// Package figure escapes all text in what it draws.
	return fill("figure", map[string]any{"Name": f.Name, "Caption": f.Caption, "SVG": template.HTML(f.SVG), "Packed": pack(tableOf(f.Drawing))})
}

//go:embed frame.html style.css script/*.js
var files embed.FS

// script is the files in script/ as one. They share a scope, and a class must come before those that extend it.
var script = sync.OnceValue(func() string {
	text := "\"use strict\";\n"
	for name := range strings.FieldsSeq("dom merge switches scale range shapes plot view viewer chart save pdf live main") {
		text += contentOf("script/" + name + ".js")
	}
	return text
})

func contentOf(name string) string {
	data, _ := files.ReadFile(name)
	return string(data)
}

// templates are parsed when first needed, so that a command with no report pays nothing.
var templates = sync.OnceValue(func() *template.Template {
	hash := sha256.Sum256([]byte(script()))
	return template.Must(template.New("").Funcs(template.FuncMap{
		"style":      func() template.CSS { return template.CSS(contentOf("style.css")) },
		"script":     func() template.JS { return template.JS(script()) },
		"scriptHash": func() string { return "sha256-" + base64.StdEncoding.EncodeToString(hash[:]) },
		"quote":      shell.Quote,
	}).ParseFS(files, "frame.html"))
})

// fill executes one of our templates, which can fail only by a mistake in it.
func fill(name string, data any) template.HTML {
	var out strings.Builder
	if err := templates().ExecuteTemplate(&out, name, data); err != nil {
		panic(err)
	}
	return template.HTML(out.String())
}

// pack returns a value as the script's unpack reads it: JSON, compressed, in base64. So it is small, and no
// text in it can be taken for markup. The alphabet is that for URLs, none of which a template escapes.
func pack(value any) string {
	var packed bytes.Buffer
	compressor := compressors.Get().(*gzip.Writer)
	defer compressors.Put(compressor)
	compressor.Reset(&packed)
	encoder := json.NewEncoder(compressor)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		panic(err) // numbers that may not be finite are passed as text
	}
	compressor.Close()
	return base64.URLEncoding.EncodeToString(packed.Bytes())
}

// compressors are kept, since each has a megabyte of tables.
var compressors = sync.Pool{New: func() any {
	compressor, _ := gzip.NewWriterLevel(nil, 2) // higher levels gain little on digits
	return compressor
}}
