package script

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"

	"github.com/gossiplab/gossiplab/internal/store/record"
)

// CopyName is where an output folder keeps the script from that path. The name holds a digest of the
// source, so it tells whether a script has changed, and no copy can replace a different one.
func CopyName(path string, source []byte) string {
	digest := sha256.Sum256(source)
	return fmt.Sprintf("scripts/%x/%s", digest[:6], filepath.Base(path))
}

// Keep writes a script's copy in the folder dir.
func Keep(dir, path string, source []byte) error {
	target := filepath.Join(dir, CopyName(path, source))
	if err := os.MkdirAll(filepath.Dir(target), 0o777); err != nil {
		return err
	}
	return record.WriteBytes(target, source)
}
