package journal

import (
	"path/filepath"

	"github.com/gossiplab/gossiplab/internal/store/note"
	"github.com/gossiplab/gossiplab/internal/store/record"
)

// An Origin says how a method came by the options that config.yaml has for it.
type Origin struct {
	Given string      `json:"given"` // the SPEC as the user gave it
	Tuned bool        `json:"tuned,omitempty"`
	Notes []note.Note `json:"notes,omitempty"` // from before it ran
}

// Origins are what a run learned from its settings as they were given. A resume could not learn that from
// config.yaml, where they are resolved.
type Origins struct {
	Format  int               `json:"format"`
	Methods map[string]Origin `json:"methods"`         // by their SPECs in config.yaml
	Notes   []note.Note       `json:"notes,omitempty"` // on the run as a whole
	// Network has τ and λ if some default needed them. It is nil where an earlier release wrote the file.
	Network *record.Network `json:"network"`
}

const originsFile = "origins.json"

// WriteOrigins stores o.
func (f *Folder) WriteOrigins(o Origins) error {
	o.Format = record.Format
	return record.WriteJSON(filepath.Join(f.dir, record.CheckpointDir, originsFile), o)
}

// ReadOrigins returns what WriteOrigins stored, or nothing if the file is missing or damaged.
func (f *Folder) ReadOrigins() (o Origins) {
	if record.ReadJSON(filepath.Join(f.dir, record.CheckpointDir, originsFile), &o) != nil {
		return Origins{}
	}
	return o
}
