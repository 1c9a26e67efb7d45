package report

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/view/page"
)

// Live serves the page of the run that is writing to dir, which is "" until the folder exists.
func Live(dir func() string) *page.Live {
	var f folder
	live := &page.Live{Dir: dir, Stamp: stampOf}
	live.Draw = func(ctx context.Context, dir string, scripted bool) (page.Page, error) {
		if dir != f.dir {
			f = folder{dir: dir}
		}
		f.live = !live.Ended()
		if err := f.read(ctx); err != nil {
			return page.Page{}, err
		}
		v := newView(&f)
		v.Scripted = scripted
		return v.draw(&f, Choice{}).page()
	}
	return live
}

func stampOf(dir string) (stamp string) {
	names := []string{record.SummaryFile, record.TraceFile, record.NetworkFile, record.NodesFile, record.SpansFile}
	logs, _ := os.ReadDir(filepath.Join(dir, record.CheckpointDir))
	for _, entry := range logs {
		names = append(names, filepath.Join(record.CheckpointDir, entry.Name()))
	}
	for _, name := range names {
		if info, err := os.Stat(filepath.Join(dir, name)); err == nil {
			stamp += fmt.Sprintln(name, info.Size(), info.ModTime().UnixNano())
		}
	}
	return stamp
}
