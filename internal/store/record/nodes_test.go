package record

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

func TestNodesReadBackAndADamagedNumberIsRefused(t *testing.T) {
	dir := t.TempDir()
	read := func(header, line string) (rows []NodeRow, err error) {
		if err := os.WriteFile(filepath.Join(dir, NodesFile), []byte(header+line), 0o644); err != nil {
			t.Fatal(err)
		}
		err = ReadNodes(dir, func(r NodeRow) { rows = append(rows, r) })
		return rows, err
	}
	row := NodeRow{"=m", 1, "@n", 2, 1e21, 3, 0.30000000000000004, 4, 5, 6, 1 << 40, Known(math.Inf(1))}
	const line = "'=m,1,'@n,2,1e+21,3,0.30000000000000004,4,5,6,1099511627776,+Inf\n"
	if got := string(AppendNode(nil, row)); got != line {
		t.Errorf("wrote %q, want %q", got, line)
	}
	if rows, err := read("\ufeff"+NodesHeader, line); err != nil || len(rows) != 1 || rows[0] != row {
		t.Errorf("read %v, %v", rows, err)
	}
	if _, err := read(strings.Replace(NodesHeader, "rows,slowdown", "slowdown,rows", 1), line); !usage.Is(err) {
		t.Errorf("columns in another order: %v", err)
	}
	for _, column := range []int{1, 3, 4, 5, 6, 7, 8, 9, 10, 11} {
		cells := strings.Split(line, ",")
		cells[column] = "1 000"
		if rows, err := read(NodesHeader, strings.Join(cells, ",")); !usage.Is(err) || !strings.Contains(err.Error(), `line 2 has "1 000" for `+nodeColumns[column]) || rows != nil {
			t.Errorf("column %d: read %v, %v", column, rows, err)
		}
	}
}
