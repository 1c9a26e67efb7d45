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

const originsFile = "origins.json"

type origins struct {
	Format  int               `json:"format"`
	Methods map[string]Origin `json:"methods"`
}

// WriteOrigins stores the methods' origins, by their SPECs in config.yaml.
func (f *Folder) WriteOrigins(methods map[string]Origin) error {
	return record.WriteJSON(filepath.Join(f.dir, record.CheckpointDir, originsFile), origins{record.Format, methods})
}

// ReadOrigins returns what WriteOrigins stored, or nothing if the file is missing or damaged.
func (f *Folder) ReadOrigins() map[string]Origin {
	var stored origins
	if record.ReadJSON(filepath.Join(f.dir, record.CheckpointDir, originsFile), &stored) != nil {
		return nil
	}
	return stored.Methods
}
