// Package report turns a run's folder into a page and figures.
package report

import (
	"context"
	"html/template"
	"io"
	"net/http"
	"path/filepath"

	"github.com/gossiplab/gossiplab/internal/record"
)

var page = template.Must(template.New("").Parse(`<!doctype html><meta charset="utf-8"><title>gossiplab</title>
<table>{{range .Runs}}<tr><td>{{.Method}}<td>{{.Status}}<td>{{.Iterations}}<td>{{.Gap}}{{end}}</table>`))

// Files returns every path, relative to the run's folder, that Build may write.
func Files() []string { return []string{record.ReportFile} }

// Build writes the page from the files in dir.
func Build(ctx context.Context, dir string) error {
	summary, err := record.ReadSummary(dir)
	if err != nil {
		return err
	}
	return record.WriteFile(filepath.Join(dir, record.ReportFile), func(w io.Writer) error { return page.Execute(w, summary) })
}

// Live serves the page of the run in dir, which is "" until the folder exists.
func Live(dir func() string) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		summary, err := record.ReadSummary(dir())
		if err != nil {
			summary = &record.Summary{}
		}
		page.Execute(w, summary)
	})
}
